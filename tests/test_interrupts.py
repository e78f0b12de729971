import ctypes
import signal
import time

import pytest

from adcsmith.runtime.interrupts import Stopped, signals_unwind


def test_a_signal_that_a_callback_drops_still_stops_the_work(capfd):
    callback = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(Stopped), signals_unwind():
        callback()
        time.sleep(60)
        pytest.fail("the work went on")
    assert not capfd.readouterr().err
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_signal_in_disguise_is_still_named():
    with pytest.raises(Stopped) as stopped, signals_unwind():
        try:
            signal.raise_signal(signal.SIGTERM)
        except Stopped:
            raise RuntimeError("as KLayout passes it on") from None
    assert stopped.value.args == (signal.SIGTERM,)


def test_a_second_signal_does_not_cut_the_tidying_short():
    tidied = []
    with pytest.raises(Stopped), signals_unwind():
        try:
            signal.raise_signal(signal.SIGINT)
        finally:
            signal.raise_signal(signal.SIGINT)
            tidied.append(True)
    assert tidied

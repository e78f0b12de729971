"""The extracted apnea monitor in ngspice, with its logic as gates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from adcsmith.blocks.amplifier.bench import TIME_LIMIT_S, credible, options
from adcsmith.blocks.amplifier.coupled import limited_tune_a
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.kinds.apnea_monitor.sizing import BIAS_A, WINDOW_CODE, passband
from adcsmith.model.prediction import Floats
from adcsmith.model.response import Response
from adcsmith.simulation.bench_deck import run_deck
from adcsmith.simulation.bench_user import stand_alone
from adcsmith.simulation.ngspice import Waveforms, run_ngspice
from adcsmith_cells.process.model import Process

_SWEEP = "dec 10 1e-4 1e7"
_GMIN = ".options gmin=1e-17"
# The usual tolerances suit microamperes and picofarads.
_TRANSIENT_OPTIONS = ".options method=gear chgtol=1e-16 reltol=1e-3 itl1=500 minbreak=1e-20"
_SENSOR_OHM = 5000  # of a piezoresistive bridge
_PERIODS = 5  # two for the ramp's rise from ground, and one of margin for a slow corner
_SWEEP_S, _SWEEP_WINDOWS = 0.4, 2.5


def _source(name: str, points: Iterable[tuple[float, float]]) -> str:
    return "\n+ ".join([f"V{name} {name} 0 PWL(", *(f"{t:.12g} {v:.9g}" for t, v in points)]) + ")"


@dataclass(frozen=True)
class MonitorBench:
    """The monitor's bench. The expected `period_s` and `hysteresis_v` only set a run's length and range."""

    netlist: str
    top: str
    pins: tuple[str, ...]
    nominal_v: float
    tune_a: float
    load_f: float
    period_s: float
    hysteresis_v: float
    process: Process
    window: int = WINDOW_CODE
    trim: int = 0
    corner: Corner = TYPICAL

    @property
    def supply_v(self) -> float:
        return self.nominal_v * self.corner.supply_share

    def measure(self, noisy: bool = True) -> tuple[dict[str, float], Response]:
        response, rest_v = self.response(noisy), float(self._run([*self._stopped(), ".op"])["vout"][0])
        rising_v, falling_v = self.thresholds_v()
        window = {
            "hysteresis_v": (rising_v - falling_v) / 2,
            "window_offset_v": (rising_v + falling_v) / 2 - rest_v,
        }
        band = {key: value for key, value in passband(response).items() if noisy or key != "noise_v"}
        return band | window | self.running(), response

    def response(self, noisy: bool = True) -> Response:
        lines = self._stopped("Vsensor sensor 0 dc 0 ac 1")
        waves = self._run([*lines, f".ac {_SWEEP}"])
        hertz, gain = waves["frequency"].real, credible(waves["vout"].astype(complex))
        if not noisy:
            return Response(hertz, gain, np.ones(len(hertz)))
        noise = self._run([*lines, f".noise v(vout) Vsensor {_SWEEP}"])
        return Response(
            hertz, gain, np.interp(hertz, noise["frequency"], noise["onoise_spectrum"]) / np.abs(gain)
        )

    def tuned_to(self, high_pass_hz: float) -> "MonitorBench":
        """The bench with `itune` set for that lower corner, which is roughly proportional to it."""
        bench = self
        for _ in range(3):
            found_hz = passband(bench.response(noisy=False))["high_pass_hz"]
            bench = replace(
                bench, tune_a=float(f"{limited_tune_a(bench.tune_a * high_pass_hz / found_hz):.3g}")
            )
        return bench

    def thresholds_v(self) -> tuple[float, float]:
        """The voltages at which `breath` rises and falls, while a source sweeps `vout` slowly."""
        middle_v = self.supply_v / 2
        reach_v = _SWEEP_WINDOWS * self.hysteresis_v * (self.window + 1) / (WINDOW_CODE + 1)
        triangle = [(n * _SWEEP_S, middle_v + way * reach_v) for n, way in enumerate((-1, 1, -1))]
        lines = [*self._stopped(), _source("vout", triangle), ".save v(vout) v(breath)"]
        waves = self._run([*lines, self._transient(2 * _SWEEP_S, _SWEEP_S / 500)])
        rises, falls = (waves.crossings("breath", middle_v, rising) for rising in (True, False))
        if len(rises) != 1 or len(falls) != 1:
            raise ToolError(f"the comparator rises {len(rises)} and falls {len(falls)} times in one sweep")
        return waves.at("vout", rises[0]), waves.at("vout", falls[0])

    def running(self) -> dict[str, float]:
        """The oscillator's frequency, and the power of everything except the logic."""
        lines = [*self._around("Vsensor sensor 0 0", self.period_s / 10), ".save v(xtop.osc) i(vdd)"]
        waves = self._run([*lines, self._transient(_PERIODS * self.period_s, self.period_s / 20)])
        if len(rises := waves.crossings("xtop.osc", self.supply_v / 2)) < 2:
            raise ToolError("the oscillator does not run")
        period_s = float(rises[-1] - rises[-2])
        if np.diff(rises).min() < max(period_s, self.period_s) / 4:
            raise ToolError("the oscillator's edges chatter")
        coulombs = -waves.integral("i(vdd)", rises[-2], rises[-1])
        return {"oscillator_hz": 1 / period_s, "power_w": self.supply_v * coulombs / period_s}

    def recorded(self, volts: Floats, rate_hz: float) -> Waveforms:
        """`vout` and `breath` for those samples across the inputs. The oscillator is stopped."""
        stop_s = len(volts) / rate_hz
        signal = _source("sensor", zip(np.arange(len(volts)) / rate_hz, volts, strict=True))
        lines = [*self._stopped(signal), ".save v(vout) v(breath)", self._transient(stop_s, 1 / rate_hz)]
        return run_deck(self._deck(lines), self.process, None, TIME_LIMIT_S + 20 * stop_s)

    def whole(self, amplitude_v: float, breath_s: float, stop_s: float, folder: Path) -> Waveforms:
        """The waveforms for a sine across the inputs, with the oscillator and the logic running."""
        deck = self._deck(self._breathing(amplitude_v, breath_s, stop_s))
        return run_deck(deck, self.process, folder, TIME_LIMIT_S + 2 * stop_s / self.period_s)

    def for_user(self, amplitude_v: float, breath_s: float, stop_s: float) -> str:
        half_v = self.supply_v / 2
        printing = [f"meas tran breath{n} when v(valid)={half_v:g} rise={n}" for n in (1, 2)]
        printing.append(f"meas tran tick trig v(clk) val={half_v:g} rise=2 targ v(clk) val={half_v:g} rise=3")
        deck = self._deck(self._breathing(amplitude_v, breath_s, stop_s))
        return stand_alone(
            f"{self.top}: two quick breaths on the extracted netlist", deck, printing, self.process
        )

    @staticmethod
    def node(pin: str) -> str:
        return re.sub(r"[][]", "", pin)

    def _breathing(self, amplitude_v: float, breath_s: float, stop_s: float) -> list[str]:
        signal = f"Vsensor sensor 0 sin(0 {-amplitude_v:.6g} {1 / breath_s:.9g})"
        saved = (pin for pin in self.pins if pin.startswith(("vout", "breath", "clk", "valid", "dout")))
        return [
            *self._around(signal, self.period_s / 10),
            f".save {' '.join(f'v({self.node(pin)})' for pin in saved)}",
            self._transient(stop_s, self.period_s / 20),
        ]

    def _stopped(self, signal: str = "Vsensor sensor 0 0") -> list[str]:
        return self._around(signal, None)

    def _around(self, signal: str, release_s: float | None) -> list[str]:
        """Deck lines for the macro and its sources. `rst_n` rises at `release_s`, if ever."""
        supply_v, codes = self.supply_v, {"window": self.window, "trim": self.trim}

        def node(pin: str) -> str:
            if bit := re.fullmatch(r"(window|trim)\[(\d)\]", pin):
                return "dvdd" if codes[bit[1]] >> int(bit[2]) & 1 else "0"
            return {"vss": "0", "en": "dvdd"}.get(pin, self.node(pin))

        release = [
            (0.0, 0.0),
            *([(release_s, 0.0), (1.01 * release_s, supply_v)] if release_s else [(1.0, 0.0)]),
        ]
        return [
            f"Xtop {' '.join(map(node, self.pins))} {self.top}",
            f"Vdd vdd 0 {supply_v:.6g}",
            f"Vdvdd dvdd 0 {supply_v:.6g}",
            f"Vcm vcm 0 {supply_v / 2:.6g}",
            f"Ibias vdd ibias {BIAS_A:.6g}",
            f"Itune vdd itune {self.tune_a:.6g}",
            f"Cload vout 0 {self.load_f:.6g}",
            _source("rst_n", release),
            signal,
            f"Rsensor_p sensor vinp {_SENSOR_OHM}",
            f"Rsensor_n 0 vinn {_SENSOR_OHM}",
            # On femtoamperes alone, the search for the operating point may end at a rail.
            ".nodeset "
            + " ".join(f"v({net})={supply_v / 2:.6g}" for net in ("xtop.node_p", "xtop.node_n", "vout")),
        ]

    def _transient(self, stop_s: float, step_s: float) -> str:
        return f".tran {step_s:.6g} {stop_s:.9g} 0 {step_s:.6g}"

    def _deck(self, lines: list[str]) -> str:
        settings = _TRANSIENT_OPTIONS if lines[-1].startswith(".tran") else options(self.process)
        return "\n".join([self.netlist, settings, _GMIN, *lines])

    def _run(self, lines: list[str]) -> Waveforms:
        corner, celsius = self.corner.process, self.corner.celsius
        return run_ngspice(
            self._deck(lines), self.process, corner=corner, celsius=celsius, timeout_s=TIME_LIMIT_S
        )

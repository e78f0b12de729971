"""Run a converter's netlist in ngspice through its pins alone, and referee the model with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from adcsmith.checks import Check, Finding
from adcsmith.errors import ToolError
from adcsmith.model.converter import Converter
from adcsmith.simulation.bench_deck import (
    POWER_UP_S,
    pulses,
    require_time_points,
    run_deck,
    source,
    supply,
    transient,
)
from adcsmith.simulation.ngspice import Waveforms
from adcsmith_cells.process.model import Process

TIME_LIMIT_S = 3600.0
_RESET_CLOCKS = 2
_SPARE_CLOCKS = 4  # allowed for starting up and for handing out the last result
_SUPPLY_LEVELS = {"vdd": 1.0, "dvdd": 1.0, "vrefp": 1.0, "vcm": 0.5}
_LOGIC_MARGIN = 0.2  # of the supply: how far from a rail an output may be


@dataclass(frozen=True)
class Interface:
    """A converter seen from outside. `pins` are in the order of the subcircuit `top`."""

    top: str
    pins: tuple[str, ...]
    supply_v: float
    clock_hz: float
    clocks_per_conversion: int

    @property
    def outputs(self) -> list[str]:
        """The bench's nodes on `dout`, least significant first."""
        return [f"dout{bit}" for bit in range(sum(pin.startswith("dout[") for pin in self.pins))]

    @property
    def supplies(self) -> dict[str, float]:
        return {pin: level * self.supply_v for pin, level in _SUPPLY_LEVELS.items() if pin in self.pins}

    def time(self, clocks: float) -> float:
        """That many clock periods after reset was let go. The clock falls at whole numbers."""
        return 2 * POWER_UP_S + (_RESET_CLOCKS + clocks) / self.clock_hz


@dataclass(frozen=True)
class Conversions:
    """One code, and one energy from each supply, per result. `faults` are breaches of the pins' protocol."""

    codes: tuple[int, ...]
    energy_j: Mapping[str, tuple[float, ...]]
    faults: tuple[Finding, ...]


def run_conversions(
    netlist: str,
    interface: Interface,
    inputs: Sequence[float],
    process: Process,
    folder: Path | None = None,
    timeout_s: float = TIME_LIMIT_S,
) -> Conversions:
    """Convert differential `inputs` back to back, starting from power-up."""
    waves = run_deck(conversion_deck(netlist, interface, inputs), process, folder, timeout_s)
    clocks = len(inputs) * interface.clocks_per_conversion + _SPARE_CLOCKS
    require_time_points(waves, (interface.time(half / 2) for half in range(2 * clocks)))
    return read_conversions(waves, interface, len(inputs))


def check_conversions(
    netlist: str,
    interface: Interface,
    model: Converter,
    process: Process,
    folder: Path | None = None,
    timeout_s: float = TIME_LIMIT_S,
) -> Check:
    """The `spice` check: near both ends, at mid-scale and at a carry, the model's code within 1 LSB."""
    count = 2**model.dac.resolution
    margin = max(2, count // 64)
    low, high = model.input_range()
    aims = (margin, count - 1 - margin, count // 2, count // 4 - 1)
    inputs = [low + (code + 0.5) * (high - low) / count for code in aims]
    try:
        run = run_conversions(netlist, interface, inputs, process, folder, timeout_s)
    except ToolError as error:
        return Check("not run", str(error))
    results = list(zip(inputs, run.codes, model.codes(inputs), strict=False))
    wrong = [
        Finding("code", f"for {volts:+.5f} V ngspice gives code {code}, and the model {expected}")
        for volts, code, expected in results
        if abs(code - expected) > 1
    ]
    if run.faults or wrong:
        return Check.of([*run.faults, *wrong])
    return Check("pass", ", ".join(f"code {code} (model {expected})" for _, code, expected in results))


def conversion_deck(netlist: str, interface: Interface, inputs: Sequence[float]) -> str:
    volts, period, at = interface.supply_v, 1 / interface.clock_hz, interface.time
    clocks = len(inputs) * interface.clocks_per_conversion + _SPARE_CLOCKS
    nodes = [
        "0" if pin in ("vss", "vrefn") else pin.replace("[", "").replace("]", "") for pin in interface.pins
    ]
    saved = [f"v({node})" for node in ("valid", *interface.outputs)]
    saved += [f"i(v{pin})" for pin in interface.supplies]
    return "\n".join(
        [
            netlist,
            f"Xconverter {' '.join(nodes)} {interface.top}",
            *(supply(pin, level) for pin, level in interface.supplies.items()),
            supply("en", volts),
            pulses("clk", volts, [(at(n + 0.5), at(n + 1)) for n in range(-_RESET_CLOCKS, clocks)], period),
            pulses("rst_n", volts, [(at(0), at(clocks + 1))], period),
            *_input_sources(interface, inputs),
            f".save {' '.join(saved)}",
            *transient(at(clocks), period),
        ]
    )


def _input_sources(interface: Interface, inputs: Sequence[float]) -> list[str]:
    """The input moves on to its next value when `valid` rises, so the bench need not know when it is sampled.

    `next` steps half a conversion early, and `signal` follows it only while `valid` is high.
    """
    steps = [(POWER_UP_S, inputs[0])]
    for index in range(1, len(inputs)):
        clock = (index - 0.5) * interface.clocks_per_conversion
        steps += [(interface.time(clock), inputs[index - 1]), (interface.time(clock + 0.5), inputs[index])]
    farads = 1e-12
    siemens = 40 * farads * interface.clock_hz
    gate = f"max(2 * v(valid) / {interface.supply_v} - 1, 0)"
    # `signal` is counted from the first input, which therefore needs no `valid`.
    return [
        source("next", [(time, value - inputs[0]) for time, value in steps]),
        f"Bfollow 0 signal I = {siemens:.6g} * {gate} * (v(next) - v(signal))",
        f"Csignal signal 0 {farads}",
        supply("firstp", (interface.supply_v + inputs[0]) / 2),
        supply("firstn", (interface.supply_v - inputs[0]) / 2),
        "Evinp vinp firstp signal 0 0.5",
        "Evinn vinn firstn signal 0 -0.5",
    ]


def read_conversions(waves: Waveforms, interface: Interface, count: int) -> Conversions:
    """Look at the pins in the middle of each clock period, where the clock falls."""
    each = interface.clocks_per_conversion
    times = [interface.time(n) for n in range(1, count * each + _SPARE_CLOCKS + 1)]
    pins = ("valid", *interface.outputs)
    levels = np.array([np.interp(times, waves["time"], waves[pin]) for pin in pins]) / interface.supply_v
    bits = levels > 0.5
    words = 2 ** np.arange(len(interface.outputs)) @ bits[1:]
    results = np.flatnonzero(bits[0])

    faults = []
    if len(results) != count:
        faults.append(Finding("valid", f"valid was high in {len(results)} clock periods, not {count}"))
    elif np.any(np.diff(results) != each):
        faults.append(Finding("valid", f"results came {np.diff(results).tolist()} clocks apart, not {each}"))
    for start, stop in zip(results, [*results[1:], len(times)], strict=False):
        if np.any(words[start:stop] != words[start]):
            faults.append(Finding("dout", f"dout does not hold the result of {times[start]:.4g} s"))
        faults += [
            Finding("level", f"{pin} is at {level * interface.supply_v:.2f} V at {times[start]:.4g} s")
            for pin, level in zip(pins, levels[:, start], strict=True)
            if _LOGIC_MARGIN < level < 1 - _LOGIC_MARGIN
        ]

    # Each window ends just ahead of the clock edge that hands out the result.
    ends = [interface.time(result + 0.5) for result in results]
    energy = {
        pin: tuple(
            -volts * waves.integral(f"i(v{pin})", end - each / interface.clock_hz, end) for end in ends
        )
        for pin, volts in interface.supplies.items()
    }
    return Conversions(tuple(int(word) for word in words[results]), energy, tuple(faults))

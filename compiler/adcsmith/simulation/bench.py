"""Run a converter's netlist in ngspice through its pins alone, and check the model against it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench_deck import (
    POWER_UP_S,
    pulses,
    require_time_points,
    run_deck,
    supply,
    transient,
)
from adcsmith.simulation.ngspice import Waveforms
from adcsmith.spec import load_spec
from adcsmith_cells.process.model import Process

TIME_LIMIT_S = 3600.0
_RESET_CLOCKS = 2
_SUPPLY_LEVELS = {"vdd": 1.0, "dvdd": 1.0, "vrefp": 1.0, "vcm": 0.5}
CLOCK_TOLERANCE = 0.25  # of an oscillator's nominal period
# A slower clock is so far divided down that ngspice would spend hours on the oscillator's cycles.
_SLOWEST_OWN_CLOCK_HZ = 3e5
ENERGY_TOLERANCE = 0.15
_LOGIC_MARGIN = 0.2  # of the supply: how far from a rail an output may be


@dataclass(frozen=True)
class Interface:
    """A converter's external interface. `pins` are in the order of the subcircuit `top`.

    `supply_v` and `clock_hz` are those at `corner`.
    """

    top: str
    pins: tuple[str, ...]
    supply_v: float
    clock_hz: float
    clocks_per_conversion: int
    own_clock: bool = False
    bias_a: float = 0.0
    start_up_s: float = 0.0
    on_timers: bool = False
    corner: Corner = TYPICAL

    @classmethod
    def of(cls, report: Mapping[str, Any]) -> "Interface":
        """The converter that a build's report describes."""
        told, spec = report["interface"], load_spec(report["spec"])
        timing = (told["clock_hz"], told["clocks_per_conversion"], spec.own_clock)
        bias = (told.get("bias", {}).get("ibias", {}).get("current_a", 0.0), told.get("start_up_s", 0.0))
        return cls(told["top"], tuple(told["pins"]), told["supply_v"], *timing, *bias, spec.paced_by_timers)

    @property
    def overridden(self) -> bool:
        """Whether the bench stops the oscillator, and forces its own clock onto `clk`."""
        return self.own_clock and (self.clock_hz < _SLOWEST_OWN_CLOCK_HZ or self.corner != TYPICAL)

    @property
    def free_running(self) -> bool:
        return self.own_clock and not self.overridden

    @property
    def channels(self) -> int:
        return sum(pin.startswith("vinp") for pin in self.pins)

    @property
    def differential(self) -> bool:
        return any(pin.startswith("vinn") for pin in self.pins)

    @property
    def outputs(self) -> list[str]:
        """The bench's nodes on `dout`, least significant first."""
        return [f"dout{bit}" for bit in range(sum(pin.startswith("dout[") for pin in self.pins))]

    @property
    def supplies(self) -> dict[str, float]:
        return {pin: level * self.supply_v for pin, level in _SUPPLY_LEVELS.items() if pin in self.pins}

    def time(self, clocks: float) -> float:
        """The time that many clock periods after reset's release.

        The bench's clock falls at whole numbers.
        """
        return 2 * POWER_UP_S + self.start_up_s + (_RESET_CLOCKS + clocks) / self.clock_hz


@dataclass(frozen=True)
class Conversions:
    """One code, and one energy from each supply, per result. `faults` are violations of the pin protocol."""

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
    """Convert `inputs` back to back, starting from power-up."""
    waves = run_deck(
        conversion_deck(netlist, interface, inputs), process, folder, timeout_s, interface.corner
    )
    if not interface.free_running:
        require_time_points(
            waves, (interface.time(half / 2) for half in range(2 * _clocks(interface, len(inputs))))
        )
    return read_conversions(waves, interface, len(inputs))


def check_codes(
    netlist: str,
    interface: Interface,
    inputs: Sequence[float],
    expected: Sequence[int],
    process: Process,
    folder: Path | None = None,
    timeout_s: float = TIME_LIMIT_S,
    energies_j: Sequence[float] = (),
) -> Check:
    """Check ngspice's codes against `expected` and, if they are given, its energies against `energies_j`."""
    try:
        run = run_conversions(netlist, interface, inputs, process, folder, timeout_s)
    except ToolError as error:
        return Check("not run", str(error))
    results = list(zip(inputs, run.codes, expected, strict=False))
    wrong = [
        Finding("code", f"for {volts:+.5f} V ngspice gives code {code}, and the model {expected}")
        for volts, code, expected in results
        if abs(code - expected) > 1
    ]
    errors = [
        model / sum(found) - 1 for model, *found in zip(energies_j, *run.energy_j.values(), strict=False)
    ]
    wrong += [
        Finding("energy", f"the model's energy is {error:+.0%} off")
        for error in errors
        if abs(error) > ENERGY_TOLERANCE
    ]
    if run.faults or wrong:
        return Check.of([*run.faults, *wrong])
    told = [f"code {code} (model {expected})" for _, code, expected in results]
    told += [f"the model's energy {min(errors):+.0%} to {max(errors):+.0%}"] if errors else []
    return Check("pass", ", ".join(told))


def _clocks(interface: Interface, count: int) -> int:
    """The length of the bench's run, in nominal periods."""
    clocks = count * interface.clocks_per_conversion + 2
    return round(clocks * (1 + CLOCK_TOLERANCE)) + 1 if interface.free_running else clocks


def conversion_deck(netlist: str, interface: Interface, inputs: Sequence[float]) -> str:
    """The deck that converts `inputs`.

    A multiplexer gets them on its last channel, and ground on the others.
    """
    volts, period, at = interface.supply_v, 1 / interface.clock_hz, interface.time
    clocks, channel = _clocks(interface, len(inputs)), interface.channels - 1

    def node(pin: str) -> str:
        if found := re.fullmatch(r"(vin[pn])(\d)", pin):
            return found[1] if int(found[2]) == channel else "0"
        if found := re.fullmatch(r"sel\[(\d)\]", pin):
            return "en" if channel >> int(found[1]) & 1 else "0"
        return "0" if pin in ("vss", "vrefn") else re.sub(r"[][]", "", pin)

    saved = [f"v({name})" for name in ("clk", "valid", *interface.outputs)]
    saved += [f"i(v{pin})" for pin in interface.supplies]
    ticks = [(at(n + 0.5), at(n + 1)) for n in range(-_RESET_CLOCKS, clocks)]
    return "\n".join(
        [
            _oscillator_stopped(netlist) if interface.overridden else netlist,
            f"Xconverter {' '.join(map(node, interface.pins))} {interface.top}",
            *(supply(pin, level) for pin, level in interface.supplies.items()),
            supply("en", volts),
            *([] if interface.free_running else [pulses("clk", volts, ticks, period)]),
            *([f"Ibias vdd ibias PWL(0 0 {POWER_UP_S} {interface.bias_a:.6g})"] if interface.bias_a else []),
            *(["Vsclk sclk 0 0"] if "sclk" in interface.pins else []),
            pulses("rst_n", volts, [(at(0), at(clocks + 1))], period),
            *_input_sources(interface, inputs),
            f".save {' '.join(saved)}",
            # No source marks an RC timer's edge, and the usual step would stride over all that follows it.
            *([".options trtol=1"] if interface.on_timers else []),
            *transient(at(clocks), period),
        ]
    )


def _oscillator_stopped(netlist: str) -> str:
    (run,) = set(re.findall(r"(?m)^X\d+ \S+ ((?:\w+_)?run) ", netlist))
    return netlist.replace("\n.ends", f"\nRstopped {run} 0 1\n.ends", 1)


def _input_sources(interface: Interface, inputs: Sequence[float]) -> list[str]:
    """The input's sources. They step when `valid` rises, so the bench need not know the sampling instant.

    `turn` counts the results: it follows `next` while `valid` is high, and `next` leads it by one otherwise.
    """
    farads, volts = 1e-12, interface.supply_v
    siemens = 20 * farads * interface.clock_hz
    high, low = (f"max({sign} * (2 * v(valid) / {volts} - 1), 0) * v(rst_n) / {volts}" for sign in (1, -1))
    levels = ", ".join(
        f"{turn + edge}, {value:.9g}" for turn, value in enumerate(inputs) for edge in (-0.2, 0.2)
    )
    lines = [
        f"Blead 0 next I = {2 * siemens:.6g} * {low} * (v(turn) + 1 - v(next))",
        f"Bfollow 0 turn I = {siemens:.6g} * {high} * (v(next) - v(turn))",
        *(f"C{name} {name} 0 {farads}" for name in ("next", "turn")),
        f"Bsignal signal 0 V = pwl(v(turn), {levels}) * v(en) / {volts}",
    ]
    if not interface.differential:
        return [*lines, "Evinp vinp 0 signal 0 1"]
    return [
        *lines,
        supply("middle", volts / 2),
        "Evinp vinp middle signal 0 0.5",
        "Evinn vinn middle signal 0 -0.5",
    ]


def read_conversions(waves: Waveforms, interface: Interface, count: int) -> Conversions:
    """The conversions, read from the pins in the middle of each clock period, where the clock falls."""
    each, half_v = interface.clocks_per_conversion, interface.supply_v / 2
    rises, falls = (waves.crossings("clk", half_v, rising) for rising in (True, False))
    rises = rises[rises > interface.time(0)]
    if not len(rises):
        return Conversions((), {}, (Finding("clock", "clk does not run"),))
    times = np.append(falls[falls > rises[0]], waves["time"][-1])[: count * each + 2]
    pins = ("valid", *interface.outputs)
    levels = np.array([np.interp(times, waves["time"], waves[pin]) for pin in pins]) / interface.supply_v
    bits = levels > 0.5
    words = 2 ** np.arange(len(interface.outputs)) @ bits[1:]
    results = np.flatnonzero(bits[0])

    faults = []
    if len(rises) > 2 and abs((rises[-1] - rises[-2]) * interface.clock_hz - 1) > CLOCK_TOLERANCE:
        faults.append(
            Finding(
                "clock", f"clk runs at {1 / (rises[-1] - rises[-2]):.4g} Hz, not {interface.clock_hz:.4g}"
            )
        )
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
    ahead = rises - min(1e-9, 0.02 / interface.clock_hz)
    windows = [(ahead[result - each], ahead[result]) for result in results if each <= result < len(ahead)]
    energy = {
        pin: tuple(-volts * waves.integral(f"i(v{pin})", *window) for window in windows)
        for pin, volts in interface.supplies.items()
    }
    return Conversions(tuple(int(word) for word in words[results]), energy, tuple(faults))

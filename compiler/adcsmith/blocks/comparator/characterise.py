"""Delay, energy, offsets and noise of one comparator at one operating point.

Near balance the latch is a linear, time-varying amplifier. So a small disturbance is equivalent to the input
voltage that unbalances the latch as much, and one transient of many disturbed copies gives every sensitivity.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import pairwise

import numpy as np

from adcsmith.blocks.comparator.figures import COUPLINGS, SMALL_INPUT_V
from adcsmith.blocks.comparator.latched import LatchedComparator
from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN, ZERO_KELVIN
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy, ramp_charge, slowness
from adcsmith.simulation.ngspice import ProcessCorner, Vector, Waveforms, run_ngspice
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process.model import Process

TYPICAL_INPUT_V = 2e-2

_EDGE_S, _START_S = 1e-10, 2e-10
_OUTPUT_LOAD_F = 1e-14
_PROBE_V, _PROBE_F, _PROBE_C = 1e-6, 1e-19, 1e-19
_LINEAR_GAIN = 1000
_SLOTS = 12
_FLICKER_FROM_HZ = 1.0


@dataclass(frozen=True)
class ComparatorBench:
    """A comparator's bench. `wire_scale` multiplies the expected wire capacitance of every inner net."""

    comparator: LatchedComparator
    common_mode_v: float
    wire_scale: float = 1.0
    corner: ProcessCorner = "typical"
    celsius: float | None = None

    @property
    def circuit(self) -> Circuit:
        return self.comparator.schematic("comparator")

    @property
    def process(self) -> Process:
        return self.comparator.process

    @property
    def supply_v(self) -> float:
        return self.comparator.supply_v

    @property
    def kelvin(self) -> float:
        return ROOM_KELVIN if self.celsius is None else self.celsius + ZERO_KELVIN

    def figures(self) -> dict[str, float]:
        timing = self.timing()
        return timing | self.sensitivities(timing["delay_s"])

    def timing(self) -> dict[str, float]:
        """The delay for a small input; the energy of a decision and its reset; the charge kicked back.

        `regeneration_s` is the time that the latch takes to gain a factor of e.
        """
        window = self.comparator.first_window_s * slowness(self.process, self.supply_v) ** 0.5
        while True:
            waves = self._decide(window)
            flips = waves.crossings("outp_small", self.supply_v / 2)
            charging = abs(waves.at("drain_p_changed", window) - waves.at("drain_p_changed", 0.8 * window))
            if len(flips) and flips[0] < 0.8 * window and self.comparator.is_at_rest(charging):
                break
            window *= 3
            if window > 1e-2:
                raise ValueError(f"the comparator {self.comparator.row} does not decide")
        sooner_s = waves.crossings("outp_changed", self.supply_v / 2)[0]
        drawn = [-waves.integral(f"i(vdd_{tag})", 0, waves["time"][-1]) for tag in ("changed", "repeated")]
        return {
            "delay_s": float(flips[0]) - _START_S,
            "regeneration_s": float(flips[0] - sooner_s) / math.log(TYPICAL_INPUT_V / SMALL_INPUT_V),
            "energy_j": self.supply_v * float(np.mean(drawn)),
            "kick_c": waves.integral("i(vinp_small)", 0, self._amplifying(waves, "small")),
        }

    def input_charge(self) -> Vector:
        """The charge on an input while the comparator is reset, at `levels(supply_v)`."""
        lines = [line for line in self._copy(self.circuit, "ramp", 0.0) if not line.startswith("vinp")]
        lines += ["vclk clk 0 0", f".ic v(outp_ramp)=0 v(outn_ramp)={self.supply_v}"]
        return ramp_charge(lines, "inp_ramp", self.supply_v, self.process)

    def sensitivities(self, delay_s: float) -> dict[str, float]:
        """The input-referred noise, and offset per sigma of each pair and per farad of `COUPLINGS`."""
        core = self.circuit
        core.devices = [device for device in core.devices if not device.name.startswith("hold")]
        stop = _START_S + 1.5 * delay_s
        lines = self._copy(core, "base", 0.0) + self._copy(core, "input", _PROBE_V)
        nets = {net for fet in core.devices if isinstance(fet, Fet) for net in (fet.d, fet.g)} | {"vss"}
        probed = {name: ends for name, ends in COUPLINGS.items() if nets.issuperset(ends)}
        for name, ends in probed.items():
            nodes = ({"vss": "0", "clk": "clk"}.get(net, f"{net}_c{name}") for net in ends)
            lines += [*self._copy(core, f"c{name}", 0.0), f"cprobe_{name} {' '.join(nodes)} {_PROBE_F}"]
        pairs = self.comparator.mismatched_pairs
        for pair in pairs:
            lines += self._shifted(core, pair)
        waves = self._transient(lines, stop)
        tipped = _latch_difference(waves, "input") - _latch_difference(waves, "base")
        read_s = float(waves["time"][np.argmax(abs(tipped) > _LINEAR_GAIN * _PROBE_V)])
        figures = {
            f"{name}_v_per_f": -_input_referred_v(waves, f"c{name}", read_s) / _PROBE_F for name in probed
        }
        figures["amplifying_s"] = self._amplifying(waves, "base") - _START_S
        gains = {pair: _input_referred_v(waves, f"v{pair}", read_s) / _PROBE_V for pair in pairs}
        figures |= {f"{pair}_sigma_v": gain * self._pair_sigma(core, pair) for pair, gain in gains.items()}
        return figures | {"noise_v": self._noise(core, waves, read_s, gains | {"input": 1.0})}

    def _noise(self, core: Circuit, path: Waveforms, read_s: float, gains: Mapping[str, float]) -> float:
        """The input noise: each transistor's on the balanced path, weighted by charge sensitivity."""
        edges = _slot_edges(path, read_s, self.comparator.signal_nets)
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        sensitivity, reset_variance = self._charge_sensitivity(core, edges)
        lines = []
        for fet in core.devices:
            if not (isinstance(fet, Fet) and fet.name.endswith("_l")):
                continue
            weights = sensitivity.get(fet.d, np.zeros(_SLOTS)) - sensitivity.get(fet.s, np.zeros(_SLOTS))
            for slot in np.flatnonzero(weights):
                tag = f"{fet.name}{slot}"
                # Half of the one-sided density times the duration, and twice that for the two sides.
                gain = weights[slot] * widths[slot] ** 0.5
                lines += [*self._frozen(fet, tag, path, middles[slot]), f"f{tag} 0 sum vd_{tag} {gain:.6g}"]
        band_hz = 0.5 / (read_s - _START_S)
        white = self._spectrum(lines, f"vref lin 1 {band_hz} {band_hz}")["onoise_spectrum"][0]
        flicker = sum(
            gains[pair] ** 2 * self._flicker(core, pair, path, band_hz)
            for pair in self.comparator.amplifying_pairs
        )
        return float((white**2 + reset_variance + flicker) ** 0.5)

    def _flicker(self, core: Circuit, pair: str, path: Waveforms, band_hz: float) -> float:
        """The variance of an amplifying pair's flicker noise, which acts as a drifting offset."""
        lines = self._frozen(_left(core, pair), "slow", path, self._amplifying(path, "base", pair))
        slow = self._spectrum(
            [*lines, "fslow 0 sum vd_slow 1"], f"vg_slow dec 4 {_FLICKER_FROM_HZ} {band_hz}"
        )
        density, hertz = slow["inoise_spectrum"] ** 2, slow["frequency"]
        return float(2 * np.trapezoid((density - density.min()) * hertz, np.log(hertz)))

    def _amplifying(self, waves: Waveforms, tag: str, pair: str = "input") -> float:
        """A time in the middle of a pair's amplifying phase."""
        drain = waves[f"{self.comparator.amplifying_pairs[pair]}_p_{tag}"]
        return float(waves["time"][np.argmax(abs(drain - drain[0]) > self.supply_v / 5)])

    def _charge_sensitivity(self, core: Circuit, edges: Vector) -> tuple[dict[str, Vector], float]:
        """Input volts per coulomb injected on each net in each slot, and the variance of the reset's kT/C."""
        lines = self._copy(core, "base", 0.0) + self._copy(core, "input", _PROBE_V)
        for net in self.comparator.signal_nets:
            for slot, (start, stop) in enumerate(pairwise(edges)):
                tag, ramp = f"q{net}{slot}", (stop - start) / 4
                amperes = _PROBE_C / (3 * ramp)
                shape = f"{start} 0 {start + ramp} {amperes} {stop - ramp} {amperes} {stop} 0"
                lines += [*self._copy(core, tag, 0.0), f"i{tag} 0 {net}_p_{tag} pwl(0 0 {shape})"]
        waves = self._transient(lines, edges[-1])
        sensitivity, variance, kt = {}, 0.0, BOLTZMANN * self.kelvin
        for net in self.comparator.signal_nets:
            volts = np.array([_input_referred_v(waves, f"q{net}{slot}", edges[-1]) for slot in range(_SLOTS)])
            sensitivity[f"{net}_p"] = volts / _PROBE_C
            step = waves.at(f"{net}_p_q{net}1", edges[2]) - waves.at(f"{net}_p_base", edges[2])
            variance += 2 * kt * abs(_PROBE_C / step) * sensitivity[f"{net}_p"][1] ** 2
        return sensitivity, variance

    def _frozen(self, fet: Fet, tag: str, path: Waveforms, time: float) -> list[str]:
        """One transistor held at the voltages it has at `time`."""
        fixed = {"vdd": self.supply_v, "vss": 0.0, "inp": self.common_mode_v}
        lines = flat_copy(
            Circuit(tag, (), [replace(fet, d="d", g="g", s="s", b="b")]), self.process, tag, {}, {}
        )
        for terminal in "dgsb":
            net = getattr(fet, terminal)
            volts = fixed[net] if net in fixed else path.at(net if net == "clk" else f"{net}_base", time)
            lines.append(f"v{terminal}_{tag} {terminal}_{tag} 0 dc {volts} ac {int(terminal == 'g')}")
        return lines

    def _spectrum(self, lines: list[str], sweep: str) -> Waveforms:
        ending = ["vsum sum 0 0", "vref ref 0 dc 0 ac 1", "hout out ref vsum 1", f".noise v(out) {sweep}"]
        return run_ngspice("\n".join(lines + ending), self.process, corner=self.corner, celsius=self.celsius)

    def _pair_sigma(self, core: Circuit, pair: str) -> float:
        fet = _left(core, pair)
        role = next(role for role, model in self.process.fets.items() if model == fet.model)
        return float(2**0.5 * self.process.analog.threshold_sigma_v(role, *astuple(fet.size)))

    def _shifted(self, core: Circuit, pair: str) -> list[str]:
        """A copy in which the left transistor of `pair` has another threshold.

        A voltage in series with its gate would not do: the threshold also moves the mobility, and so an input
        pair's offset changes with its common mode.
        """
        tag, left = f"v{pair}", _left(core, pair)
        shift = f" delvto={_PROBE_V * self.process.spice.delvto_as_gate[left.model.polarity]}"
        return [line + shift * line.startswith(f"X{left.name}_{tag} ") for line in self._copy(core, tag, 0.0)]

    def _copy(self, circuit: Circuit, tag: str, input_v: float) -> list[str]:
        wires = {net: f * self.wire_scale for net, f in expected_wires(self.circuit, self.process).items()}
        wires |= dict.fromkeys(("outp", "outn"), _OUTPUT_LOAD_F)
        used = {net for d in circuit.devices if isinstance(d, Fet) for net in (d.d, d.s)}
        wires = {net: farads for net, farads in wires.items() if net in used}
        return [
            *flat_copy(circuit, self.process, tag, {"vss": "0", "clk": "clk"}, wires),
            f"vdd_{tag} vdd_{tag} 0 {self.supply_v}",
            f"vinp_{tag} inp_{tag} 0 {self.common_mode_v + input_v / 2}",
            f"vinn_{tag} inn_{tag} 0 {self.common_mode_v - input_v / 2}",
        ]

    def _decide(self, window: float) -> Waveforms:
        lines = []
        for tag, input_v in (
            ("small", SMALL_INPUT_V),
            ("changed", TYPICAL_INPUT_V),
            ("repeated", -TYPICAL_INPUT_V),
        ):
            lines += self._copy(self.circuit, tag, input_v)
            lines.append(f".ic v(outp_{tag})=0 v(outn_{tag})={self.supply_v}")
        return self._transient(
            lines, window + 3e-9 * slowness(self.process, self.supply_v) ** 0.7, high_s=window
        )

    def _transient(self, lines: list[str], stop: float, high_s: float = 1.0) -> Waveforms:
        clock = f"vclk clk 0 pulse(0 {self.supply_v} {_START_S - _EDGE_S / 2} {_EDGE_S} {_EDGE_S} {high_s} 2)"
        step = stop / self.process.spice.comparator_steps
        deck = [*lines, clock, PRECISE, f".tran {step} {stop}"]
        return run_ngspice("\n".join(deck), self.process, corner=self.corner, celsius=self.celsius)


def _left(circuit: Circuit, pair: str) -> Fet:
    return next(d for d in circuit.devices if isinstance(d, Fet) and d.name == f"{pair}_l")


def _latch_difference(waves: Waveforms, tag: str) -> Vector:
    return waves[f"latch_p_{tag}"] - waves[f"latch_n_{tag}"]


def _input_referred_v(waves: Waveforms, tag: str, time: float) -> float:
    """The input voltage that would unbalance the latch as much as the disturbance in copy `tag` did."""
    base, probe, own = (
        np.interp(time, waves["time"], _latch_difference(waves, name)) for name in ("base", "input", tag)
    )
    return float(_PROBE_V * (own - base) / (probe - base))


def _slot_edges(path: Waveforms, read_s: float, nets: Sequence[str]) -> Vector:
    """The edges of time slots that are short where `nets` move fast."""
    time = path["time"]
    travel = np.cumsum(np.abs(np.diff([path[f"{net}_p_base"] for net in nets])).sum(axis=0))
    progress = np.concatenate(([0.0], travel)) / np.interp(read_s, time[1:], travel) + 0.5 * time / read_s
    first, last = np.interp((_START_S, read_s), time, progress)
    return np.asarray(np.interp(np.linspace(first, last, _SLOTS + 1), progress, time))

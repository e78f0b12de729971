"""The time-domain comparator's rows in a process's tables."""

from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.comparator.time_domain import TIME_DOMAIN_ROW
from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench_deck import source
from adcsmith.simulation.characterise_deck import flat_copy, slowness
from adcsmith.simulation.mismatch import with_mismatch
from adcsmith.simulation.ngspice import ProcessCorner, Waveforms, run_ngspice
from adcsmith.sizing.tables import CELSIUS, Topic
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.comparator.time_domain import amplifier_loads, time_comparator
from adcsmith_cells.process.model import Process

Figures = dict[str, float]
_OPTIONS = ".options method=gear chgtol=1e-16 reltol=2e-4 trtol=3 gmin=1e-15 minbreak=1e-20"
_PROBE_V = 4e-3
_DIES, _DIES_AT_ONCE = 48, 2
_COUPLING_F, _AMP_WIRE_F, _VERDICT_F = 250e-15, 8e-15, 30e-15
_ZERO_S, _WAIT_S, _EDGE_S = 0.1e-6, 0.6e-6, 0.5e-9
_RECOVERED_V = 1e-3


@dataclass(frozen=True)
class TimeComparatorBench:
    """A bench that auto-zeroes, overdrives, then decides a small input on a rising and a falling edge."""

    process: Process
    supply_v: float
    corner: ProcessCorner = "typical"
    celsius: float = CELSIUS[1]

    @property
    def _times(self) -> tuple[float, float, float, float, float]:
        """The times of the overdrive's end, the rise, the flush, the fall and the run's end."""
        window_s, release_s = 0.1e-6 * slowness(self.process, self.supply_v) ** 0.6, _ZERO_S + 0.4e-6
        rise_s = release_s + _WAIT_S
        return release_s, rise_s, rise_s + window_s, rise_s + 2 * window_s, rise_s + 3 * window_s

    def figures(self) -> Figures:
        """The figures as seen through `_COUPLING_F`. `gain_s_per_v` is the delay lines' lead per volt."""
        waves, (release_s, rise_s, _, fall_s, end_s) = self._run([_PROBE_V, -_PROBE_V]), self._times
        delays = []
        for edge, start_s in (("rose", rise_s), ("fell", fall_s)):
            for tag, side in enumerate("pn"):
                falls = waves.crossings(f"{edge}_{side}_{tag}", self.supply_v / 2, rising=False)
                delays.append(min(falls[falls > start_s], default=np.inf) - start_s)
        time, amplified = waves["time"], waves["amp_p_0"] - waves["amp_n_0"]
        settled_v = float(np.interp(rise_s, time, amplified))
        unsettled = time[(time < rise_s) & (np.abs(amplified - settled_v) > _RECOVERED_V)]
        leads_s = self._leads_s(waves, 0) - self._leads_s(waves, 1)
        amperes = -waves.at("i(vdd)", rise_s) / 2
        return {
            "delay_s": min(max(delays), end_s),
            "recovery_s": float(unsettled[-1]) - release_s,
            "gain": abs(settled_v) / _PROBE_V,
            "gain_s_per_v": float(np.abs(leads_s).mean()) / (2 * _PROBE_V),
            "passed": abs(waves.at("in_p_0", rise_s) - waves.at("in_n_0", rise_s)) / _PROBE_V,
            "rest_v": waves.at("in_p_0", rise_s),
            "awake_a": amperes,
            "edge_j": self.supply_v
            * (-waves.integral("i(vdd)", rise_s, end_s) / 2 - amperes * (end_s - rise_s))
            / 2,
        }

    def offsets_v(self, gain_s_per_v: float) -> np.ndarray:
        """The offsets by [die, edge], with the PDK's mismatch."""
        runs = (self._run([0.0] * _DIES_AT_ONCE, seed + 1) for seed in range(_DIES // _DIES_AT_ONCE))
        return (
            np.array([self._leads_s(waves, die) for waves in runs for die in range(_DIES_AT_ONCE)])
            / gain_s_per_v
        )

    def _leads_s(self, waves: Waveforms, tag: int) -> np.ndarray:
        """The lead of the `p` delay line, on the rising and the falling edge."""
        _, rise_s, _, fall_s, end_s = self._times

        def arrival_s(side: str, start_s: float) -> float:
            found = waves.crossings(f"risen_{side}_{tag}", self.supply_v / 2, start_s == rise_s)
            return float(min(found[found > start_s], default=end_s))

        return np.array([arrival_s("n", start_s) - arrival_s("p", start_s) for start_s in (rise_s, fall_s)])

    def _run(self, inputs_v: list[float], seed: int = 0) -> Waveforms:
        process, volts = self.process, self.supply_v
        release_s, rise_s, flush_s, fall_s, end_s = self._times
        circuit, loads = time_comparator(process, "comparator"), amplifier_loads("loads")
        wires = expected_wires(circuit, process) | dict.fromkeys(("amp_p", "amp_n"), _AMP_WIRE_F)
        wires |= {pin: _VERDICT_F for pin in circuit.pins if pin.startswith(("rose", "fell"))}
        shared = {"vss": "0", "enable": "vdd", **{pin: pin for pin in ("vdd", "boost", "compare", "flush")}}

        def steps(name: str, start: float, *changes: tuple[float, float]) -> str:
            levels = [start, *(level for _, level in changes)]
            corners = (((t, levels[n]), (t + _EDGE_S, to)) for n, (t, to) in enumerate(changes))
            return source(name, [point for pair in corners for point in pair]).replace("(0 0", f"(0 {start}")

        lines = [f"vdd vdd 0 {volts}", _OPTIONS, steps("boost", 1.5 * volts, (_ZERO_S, 0))]
        lines.append(steps("compare", 0, (rise_s, volts), (fall_s, 0)))
        lines.append(steps("flush", volts, (release_s, 0), (flush_s, volts), ((flush_s + fall_s) / 2, 0)))
        for tag, input_v in enumerate(inputs_v):
            lines += flat_copy(circuit, process, str(tag), shared, wires)
            for side, sign in (("p", -0.5), ("n", 0.5)):
                nets = shared | {"amp": f"amp_{side}_{tag}", "sink": f"sink_{tag}"}
                plate, overdrive_v = f"plate_{side}_{tag}", -sign * volts / 4 * bool(input_v)
                lines += flat_copy(loads, process, f"{side}{tag}", nets, {})
                lines.append(f"c{plate} {plate} in_{side}_{tag} {_COUPLING_F}")
                lines.append(steps(plate, 0, (_ZERO_S + 0.05e-6, overdrive_v), (release_s, sign * input_v)))

        def run(longest_step: str) -> Waveforms:
            deck = "\n".join([*lines, f".tran 1n {end_s} 0 {longest_step}"])
            deck = with_mismatch(deck, process, seed) if seed else deck
            return run_ngspice(deck, process, corner=self.corner, celsius=self.celsius)

        try:
            return run("20n")
        except ToolError:  # a floating node in a stack can defeat the solver after a long step
            return run("3n")


def time_comparator_row(process: Process, _: str, supply_v: float) -> Figures:
    bench = TimeComparatorBench(process, supply_v)
    figures = bench.figures()
    offsets_v = bench.offsets_v(figures["gain_s_per_v"])
    square = float(np.mean(offsets_v**2))
    correlation = float(np.mean(np.prod(offsets_v, axis=1))) / square
    return figures | {"sigma_v": square**0.5, "edge_correlation": correlation, "coupling_f": _COUPLING_F}


def time_comparator_corner(
    process: Process, _: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> Figures:
    figures = TimeComparatorBench(process, supply_v, corner, celsius).figures()
    return {key: figures[key] for key in ("delay_s", "recovery_s", "gain")}


TIME_COMPARATORS = Topic(lambda process: (TIME_DOMAIN_ROW,), time_comparator_row)

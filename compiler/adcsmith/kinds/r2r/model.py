"""The R-2R converter's thresholds: its ladders by Thévenin's rule, the rest by charge conservation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adcsmith.model import spectrum
from adcsmith.model.monte_carlo import RUNS
from adcsmith.model.prediction import Floats
from adcsmith.model.search import Codes, depths, ends, search, transitions
from adcsmith.model.sine_sums import sine_sndr_db


def tap_volts(legs: Floats, rungs: Floats, drives: Floats) -> Floats:
    """The voltage at each tap. On the last axis, `legs` and `drives` run from the termination up the bits."""
    sources = [(drives[..., 0], legs[..., 0])]
    opens = []
    for bit in range(legs.shape[-1] - 1):
        (volts, ohms), leg = sources[-1], legs[..., bit + 1]
        opens.append(((volts * leg + drives[..., bit + 1] * ohms) / (ohms + leg), ohms * leg / (ohms + leg)))
        if bit < rungs.shape[-1]:
            sources.append((opens[-1][0], opens[-1][1] + rungs[..., bit]))
    taps = [opens[-1][0]]
    for bit in reversed(range(rungs.shape[-1])):
        volts, ohms = opens[bit]
        taps.append(volts + (taps[-1] - volts) * ohms / (ohms + rungs[..., bit]))
    return np.stack(np.broadcast_arrays(*taps[::-1]), axis=-1)


@dataclass(frozen=True, eq=False)
class Ladder:
    """A ladder's resistances, ordered as for `tap_volts`.

    `low` and `high` are each leg's switches and wires.
    """

    legs: Floats
    rungs: Floats
    low: Floats
    high: Floats
    per_volt: float = 0.0

    def solve(self, highs: Floats, reference_v: float) -> tuple[Floats, Floats]:
        """The output and the current from the reference, for each row of switch positions."""
        drives, switches = reference_v * highs, np.where(highs, self.high, self.low)
        legs, rungs = self.legs + switches, self.rungs
        for _ in range(2):
            taps = tap_volts(legs, rungs, drives)
            ends = np.hstack((taps[:, :1], taps))
            amperes = ((drives - ends) / legs * highs).sum(axis=1)
            legs = self.legs * (1 + self.per_volt * (drives + ends) / 2) + switches
            rungs = self.rungs * (1 + self.per_volt * (taps[:, 1:] + taps[:, :-1]) / 2)
        return taps[:, -1], amperes


@dataclass(frozen=True, eq=False)
class Slice:
    """One comparator, which trips where its differential input is back at zero.

    `by_plate` and `by_aux` are the gains to that input from the p and the n side's bottom plates and divider.
    `kick_v` is what all other nets add to it, on a rising and on a falling edge.
    """

    by_plate: tuple[float, float]
    by_aux: tuple[float, float]
    kick_v: tuple[float, float] = (0.0, 0.0)

    @property
    def gain(self) -> float:
        return (self.by_plate[0] - self.by_plate[1]) / 2


@dataclass(frozen=True, eq=False)
class Pickup:
    """The coupling from other wires into the p and the n divider, in volts after charge sharing.

    `by_code` is [side, ladder code], and `priming` comes with the end of the first step.
    """

    by_code: Floats
    priming: Floats


@dataclass(frozen=True, eq=False)
class LadderConverter:
    """The converter's model. `slices` go from the lowest threshold up.

    Each side's divider keeps the share `kept` of its voltage in a step.
    """

    resolution: int
    reference_v: float
    ladders: tuple[Ladder, Ladder]
    slices: tuple[Slice, ...]
    kept: tuple[float, float] = (0.25, 0.25)
    reference_ohm: float = 0.0
    pickup: Pickup | None = None

    @property
    def bits_per_step(self) -> int:
        return len(self.slices).bit_length()

    @cached_property
    def nodes(self) -> tuple[Codes, Codes, Codes]:
        """For each node of the search's tree: its step, its slice, and the ladder's code."""
        depth, per_step = depths(self.resolution), self.bits_per_step
        node, (step, second) = np.maximum(np.arange(len(depth)), 1), np.divmod(depth, per_step)
        decided = (node - 2**depth) >> second
        trial = (2 * decided + 1) << (self.resolution - per_step * (step + 1))
        return step, np.where(second, 2 * (node & 1), per_step - 1), trial

    @cached_property
    def highs(self) -> Floats:
        """The switch positions of the p ladder: [code, leg]. The n ladder is its opposite."""
        bits = len(self.ladders[0].rungs) + 1
        return (2 * np.arange(2**bits)[:, None] >> np.arange(bits + 1) & 1).astype(float)

    @cached_property
    def outputs(self) -> tuple[Floats, Floats]:
        """The ladders' outputs about the middle of the references, [side, code], and the current of both."""
        solved = [
            ladder.solve(highs, self.reference_v)
            for ladder, highs in zip(self.ladders, (self.highs, 1 - self.highs), strict=True)
        ]
        amperes = solved[0][1] + solved[1][1]
        left = 1 - amperes * self.reference_ohm / self.reference_v
        return (np.array([volts for volts, _ in solved]) - self.reference_v / 2) * left, amperes

    @cached_property
    def aux_v(self) -> Floats:
        """The dividers' contribution to the threshold at each node."""
        step, which, trial = self.nodes
        moved = np.array([self.kept[0] ** step, -(self.kept[1] ** step)]) * self.reference_v
        if self.pickup:
            places = self.resolution - 2 - 2 * np.arange(step.max() + 1)
            coupled = [self.pickup.by_code[:, (trial >> place | 1) << place] for place in places]
            coupled[0] = coupled[0] - self.pickup.priming[:, None]
            for moment, change in enumerate(np.diff(coupled, axis=0), 1):
                moved += (
                    change * np.array(self.kept)[:, None] ** np.maximum(step - moment, 0) * (step >= moment)
                )
        shares = np.array([np.divide(each.by_aux, each.gain) for each in self.slices])
        return np.asarray((shares[which].T * moved).sum(axis=0))

    @cached_property
    def nominal(self) -> Floats:
        """The nominal die's thresholds: [1, node]."""
        step, which, trial = self.nodes
        shares = np.array([np.divide((*each.by_plate, *each.kick_v), each.gain) for each in self.slices])[
            which
        ]
        by_ladders = (shares[:, :2].T * self.outputs[0][:, trial]).sum(axis=0)
        return np.asarray(by_ladders + self.aux_v + np.where(step % 2, shares[:, 3], shares[:, 2]))[None]

    @cached_property
    def edges(self) -> Floats:
        return np.asarray(transitions(self.nominal)[0])

    def divider_error(self) -> float:
        """The relative excess in the spacing of the second step's outer thresholds, whatever its cause."""
        outer = self.nominal[0, 8:16]
        return float(np.mean(outer[1::2] - outer[::2]) / (self.reference_v / 4) - 1)

    def mean_amperes(self) -> Floats:
        """The mean current of both ladders, over the steps that lead to each code."""
        leaves = 2**self.resolution + np.arange(2**self.resolution)
        visited = [
            leaves >> self.resolution - depth for depth in range(0, self.resolution, self.bits_per_step)
        ]
        return np.asarray(self.outputs[1][self.nodes[2][visited]].mean(axis=0))


@dataclass(frozen=True, eq=False)
class LadderSpread:
    """The sigmas of the random errors: relative for each bit's R and the divider, the others at the input."""

    units: Floats
    aux: float = 0.0
    offset_v: float = 0.0
    edge_correlation: float = 0.0
    noise_v: float = 0.0


class LadderDies:
    """Dies that differ in resistors, capacitor ratios and comparator offsets. All get the same noise."""

    def __init__(self, converter: LadderConverter, spread: LadderSpread, seed: int) -> None:
        random, ladder = np.random.default_rng(seed), converter.ladders[0]
        self.converter, self.resolution, self.runs = converter, converter.resolution, RUNS
        by_leg = np.append(spread.units[0], spread.units) / 2**0.5
        legs = ladder.legs * (1 + by_leg * random.standard_normal((2, RUNS, 1, len(by_leg))))
        rungs = ladder.rungs * (
            1 + spread.units[1:] * random.standard_normal((2, RUNS, 1, len(ladder.rungs)))
        )
        each_alone = np.eye(len(by_leg)) * converter.reference_v
        errors = tap_volts(legs, rungs, each_alone) - tap_volts(ladder.legs, ladder.rungs, each_alone)
        # A ladder's weights add up to one, so the n ladder's errors count like the p ladder's.
        self._weights_v = errors[..., -1].sum(axis=0)
        self._aux = spread.aux * random.standard_normal((RUNS, len(converter.slices)))
        covariance = spread.offset_v**2 * np.array(
            [[1, spread.edge_correlation], [spread.edge_correlation, 1]]
        )
        self._offsets_v = random.multivariate_normal(np.zeros(2), covariance, self._aux.shape)
        self._noise_v = spread.noise_v * random.standard_normal((self.resolution, spectrum.SAMPLES))

    def thresholds(self, dies: slice) -> Floats:
        converter, (step, which, trial) = self.converter, self.converter.nodes
        errors_v = (
            self._weights_v[dies] @ converter.highs[trial].T + self._offsets_v[dies][:, which, step % 2]
        )
        return np.asarray(converter.nominal + errors_v + self._aux[dies][:, which] * converter.aux_v)

    def transitions(self, thresholds: Floats) -> Floats:
        return transitions(thresholds)

    def sine_codes(self, thresholds: Floats) -> Codes:
        return search(*self._sine_test(thresholds))

    def sine_sndr_db(self, thresholds: Floats) -> Floats:
        return sine_sndr_db(*self._sine_test(thresholds), np.arange(2**self.resolution))

    def _sine_test(self, thresholds: Floats) -> tuple[Floats, Floats, Floats]:
        """Thresholds, inputs and noise. The sine is fitted to each die's range."""
        first, last = ends(thresholds)
        reach_v = self.converter.reference_v
        inner_v = reach_v * (1 - 2 / 2**self.resolution)
        fitted = (thresholds - first) * 2 * inner_v / (last - first) - inner_v
        return fitted, spectrum.sine(-reach_v, reach_v), self._noise_v

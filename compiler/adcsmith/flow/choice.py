"""Resolving a spec's `auto` keys to the alternative that meets the targets with the least energy."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from adcsmith.core.errors import InputError, commonest
from adcsmith.flow.points import Summary, predicted
from adcsmith.runtime.pool.shared import active_pool
from adcsmith.runtime.steps import Steps
from adcsmith.spec import Document
from adcsmith.spec.model import Alternative
from adcsmith_cells.errors import LayoutError

if TYPE_CHECKING:  # a prediction does not load KLayout
    from adcsmith.flow.rounds import Round

MOST_BUILDS = 3


@dataclass
class Candidate:
    """One alternative.

    `found` is its prediction, unless it has a `refusal`; `built` is its build's result.
    """

    alternative: Alternative
    found: Summary | None = None
    refusal: InputError | None = None
    built: str | None = None

    @property
    def name(self) -> str:
        return self.alternative.name

    def rank(self) -> tuple[int, float, int, float]:
        """The sort key; less is better. All have one sample rate, so their power orders their energy."""
        if self.found is None:
            return 1000, 0.0, 0, 0.0
        missed = self.found.missed.values()
        return (
            len(missed),
            sum(each.distance for each in missed),
            self.found.failing_corners,
            self.found.figures["power_w"],
        )

    def section(self, chosen: bool) -> dict[str, Any]:
        figures, missed = (self.found.figures, self.found.missed) if self.found else ({}, {})
        return {
            **self.alternative.values,
            **{key: figures.get(key) for key in ("enob", "energy_j", "area_um2")},
            "missed": list(missed),
            "refused": self.refusal and str(self.refusal),
            "built": self.built,
            "chosen": chosen,
        }


@dataclass(frozen=True)
class Ranking:
    """The candidates of the `given` spec, the best first. A spec with no open key has none."""

    given: Document
    ranked: list[Candidate]

    @property
    def spec(self) -> Document:
        return self.ranked[0].alternative.spec if self.ranked else self.given

    def notes(self, chosen: Candidate | None = None) -> list[str]:
        if not self.ranked:
            return []
        best = self.ranked[0]
        chosen = chosen or best
        assert chosen.found is not None
        if chosen is not best:
            why = f"{best.name} was predicted to be better, but its layout {best.built}"
        elif chosen.found.missed:
            why = "no candidate is predicted to meet every target, and it comes nearest"
        else:
            meeting = sum(each.found is not None and not each.found.missed for each in self.ranked)
            why = f"it takes the least energy of the {meeting} predicted to meet the targets"
            if any(
                each.found and not each.found.missed and each.rank()[-1] < best.rank()[-1]
                for each in self.ranked
            ):
                why += " at the most corners"
        return [f"Of {len(self.ranked)} candidates, 'auto' chose {chosen.name}: {why}."]

    def sections(self, chosen: Candidate | None = None) -> dict[str, Any]:
        if not self.ranked:
            return {}
        candidates = [each.section(each is (chosen or self.ranked[0])) for each in self.ranked]
        return {"auto": {"keys": self.given.open_keys(), "candidates": candidates}}


def choose(spec: Document, step: Steps) -> Ranking:
    if not (keys := spec.open_keys()):
        return Ranking(spec, [])
    ranked = [Candidate(each) for each in spec.alternatives()]
    with step("choose"):
        for index, result in _predictions([each.alternative.spec for each in ranked]):
            if isinstance(result, InputError):
                ranked[index].refusal = result
            elif isinstance(result, Exception):
                raise result
            else:
                ranked[index].found = result
    refusals = [each.refusal for each in ranked if each.refusal]
    if len(refusals) == len(ranked):
        # A nested spec's refusals name its keys without the section.
        first = commonest(refusals, but=[*keys, *(key.partition(".")[2] for key in keys)])
        name = next(each.name for each in ranked if each.refusal is first)
        raise InputError(
            f"none of the {len(ranked)} candidates can be sized. With {name}, {first}", first.key
        )
    return Ranking(spec, sorted(ranked, key=Candidate.rank))


def best_built(spec: Document, step: Steps, build: Callable[[Document], "Round"]) -> "Round":
    """The best round of the ranked candidates, built in order.

    The next is tried if a layout misses what its prediction met, or does not fit its tile.
    """
    ranking = choose(spec, step)
    if not ranking.ranked:
        return build(spec)
    built: list[tuple[Round, Candidate]] = []
    errors: list[Exception] = []
    for candidate in (each for each in ranking.ranked if each.found):
        step.announce(f"auto: {candidate.name}")
        try:
            best = build(candidate.alternative.spec)
        except (InputError, LayoutError) as error:
            errors.append(error)
            candidate.built = f"could not be made ({error})"
            continue
        faults = [*best.failed, *best.missed]
        candidate.built = f"failed for {', '.join(faults)}" if faults else "passed"
        built.append((best, candidate))
        if not faults or len(built) == MOST_BUILDS:
            break
    if not built:
        raise errors[0]
    best, candidate = min(built, key=lambda pair: pair[0].shortfall()[:-1])
    return best.adding(*ranking.notes(candidate), **ranking.sections(candidate))


def _predictions(specs: list[Document]) -> Iterable[tuple[int, Any]]:
    """Each spec's prediction or refusal, by index.

    They run locally unless the user named a cluster: starting one takes longer than these few predictions.
    """
    predict = partial(predicted, with_area="area" in specs[0].wanted)
    if (pool := active_pool()) and pool.scheduler:
        yield from pool.results(predict, specs)
        return
    for index, spec in enumerate(specs):
        try:
            yield index, predict(spec)
        except InputError as refusal:
            yield index, refusal

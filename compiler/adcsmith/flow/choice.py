"""`switching: auto` and `topology: auto`: the candidate that meets the targets with the least energy."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from adcsmith.core.errors import InputError
from adcsmith.flow.points import predicted
from adcsmith.kinds.sar.auto import candidates, commonest, open_keys
from adcsmith.runtime.pool import active_pool
from adcsmith.runtime.steps import Steps
from adcsmith.spec import AnySpec, Spec
from adcsmith_cells.errors import LayoutError

if TYPE_CHECKING:
    from adcsmith.flow.rounds import Round

MOST_BUILDS = 3


@dataclass
class Candidate:
    """`found` is its prediction's summary, unless it has a `refusal`. `built` tells how its layout fared."""

    spec: AnySpec
    found: dict[str, Any] | None = None
    refusal: Exception | None = None
    built: str | None = None

    @property
    def name(self) -> str:
        converter = _converter(self.spec)
        assert converter is not None
        return f"{converter.switching} switching on a {converter.dac.topology} DAC"

    def rank(self) -> tuple[int, float, float]:
        """Less is better. All have one sample rate, so their power orders their energy."""
        if self.found is None:
            return 1000, 0.0, 0.0
        misses = [_miss(name, **target) for name, target in self.found["missed"].items()]
        return len(misses), sum(misses), self.found["figures"]["power_w"]

    def section(self, chosen: bool) -> dict[str, Any]:
        converter, found = _converter(self.spec), self.found or {"figures": {}, "missed": ()}
        assert converter is not None
        return {
            "switching": converter.switching,
            "topology": converter.dac.topology,
            **{key: found["figures"].get(key) for key in ("enob", "energy_j", "area_um2")},
            "missed": list(found["missed"]),
            "refused": self.refusal and str(self.refusal),
            "built": self.built,
            "chosen": chosen,
        }


@dataclass(frozen=True)
class Choice:
    """`ranked` has the best first. A spec without `auto` is its own only candidate."""

    keys: list[str]
    ranked: list[Candidate]

    @property
    def spec(self) -> AnySpec:
        return self.ranked[0].spec

    def note(self, chosen: Candidate) -> str:
        assert chosen.found is not None
        if chosen is not self.ranked[0]:
            why = f"{self.ranked[0].name} was predicted to be better, but its layout {self.ranked[0].built}"
        elif chosen.found["missed"]:
            why = "no candidate is predicted to meet every target, and it comes nearest"
        else:
            meeting = sum(each.found is not None and not each.found["missed"] for each in self.ranked)
            why = f"it takes the least energy of the {meeting} predicted to meet the targets"
        return f"Of {len(self.ranked)} candidates, 'auto' chose {chosen.name}: {why}."

    def record(self, report: dict[str, Any], chosen: Candidate | None = None) -> None:
        if self.keys:
            chosen = chosen or self.ranked[0]
            sections = [each.section(each is chosen) for each in self.ranked]
            report["auto"] = {"keys": self.keys, "candidates": sections}
            report["notes"].append(self.note(chosen))


def choose(spec: AnySpec, step: Steps) -> Choice:
    if (converter := _converter(spec)) is None or not (keys := open_keys(converter)):
        return Choice([], [Candidate(spec)])
    specs: list[AnySpec] = [
        each if converter is spec else spec.model_copy(update={"adc": each}) for each in candidates(converter)
    ]
    ranked = [Candidate(each) for each in specs]
    with step("choose"):
        for index, result in _predictions(specs):
            if isinstance(result, InputError):
                ranked[index].refusal = result
            elif isinstance(result, Exception):
                raise result
            else:
                ranked[index].found = result
    refusals = [each.refusal for each in ranked if isinstance(each.refusal, InputError)]
    if len(refusals) == len(ranked):
        first = commonest(refusals, but=keys)
        name = next(each.name for each in ranked if each.refusal is first)
        raise InputError(
            f"none of the {len(ranked)} candidates can be sized. With {name}, {first}", first.key
        )
    return Choice(
        keys if converter is spec else [f"adc.{key}" for key in keys], sorted(ranked, key=Candidate.rank)
    )


def best_built(spec: AnySpec, step: Steps, build: Callable[[AnySpec], "Round"]) -> "Round":
    """A layout can miss what its prediction met, or not fit its tile. Then the next candidates get a turn."""
    choice = choose(spec, step)
    if not choice.keys:
        return build(spec)
    built: list[tuple[Round, Candidate]] = []
    errors: list[Exception] = []
    for candidate in (each for each in choice.ranked if each.found):
        step.announce(f"auto: {candidate.name}")
        try:
            best = build(candidate.spec)
        except (InputError, LayoutError) as error:
            errors.append(error)
            candidate.built = f"could not be made ({error})"
            continue
        faults = [*best.summary()["failed"], *best.missed]
        candidate.built = f"failed for {', '.join(faults)}" if faults else "passed"
        built.append((best, candidate))
        if not faults or len(built) == MOST_BUILDS:
            break
    if not built:
        raise errors[0]
    best, candidate = min(built, key=lambda pair: pair[0].shortfall()[:-1])
    choice.record(best.report, candidate)
    return best


def _predictions(specs: list[AnySpec]) -> Iterable[tuple[int, Any]]:
    """Here, unless the user named a cluster: starting one takes longer than these few predictions."""
    predict = partial(predicted, with_area=specs[0].targets.area is not None)
    if (pool := active_pool()) and pool.scheduler:
        yield from pool.results(predict, specs)
        return
    for index, spec in enumerate(specs):
        try:
            yield index, predict(spec)
        except InputError as refusal:
            yield index, refusal


def _converter(spec: AnySpec) -> Spec | None:
    return spec if isinstance(spec, Spec) else getattr(spec, "adc", None)


def _miss(name: str, wanted: float, got: float | None) -> float:
    """In factors of two, of which a bit of ENOB is one."""
    if got is None:
        return math.inf
    if name in ("enob", "yield", "missing_codes"):
        return abs(wanted - got)
    return abs(math.log2(abs(got) / wanted)) if got else math.inf

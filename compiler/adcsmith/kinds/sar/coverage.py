"""A SAR converter's figures over its operating range, beyond those that each corner's result has."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import itemgetter

from adcsmith.core.checks import Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.results import Result
from adcsmith.core.wording import volt_range
from adcsmith.design.coverage import Coverage, metric_ranges
from adcsmith.kinds.sar.model.corner import SarAtCorner
from adcsmith.kinds.sar.model.demands import drive_section, supply_rejection_db
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.prediction import Prediction

_INPUT_SHARES = (0.01, 0.1, 0.25, 0.5)  # of the sample rate
_LEAST_RANGE = 0.8
_MOST_LOST_BITS = 2.0
_LEAST_WHOLE_DIES = 0.99  # below this share with every code, the verdict says so


def with_sar_figures(
    coverage: Coverage, at: Callable[[Corner], SarAtCorner], results: Sequence[Result], typical: Prediction
) -> Coverage:
    """The coverage with the spread over dies, and what the surroundings must deliver.

    `results` are those of its extremes. All dies are run where the offset drifts most, and where the nominal
    die is least linear.
    """
    ordinary = at(replace(TYPICAL, tolerances=True))
    spec, shifts_v = ordinary.spec, ordinary.surroundings.common_mode_shifts_v
    common_mode_v = (
        (spec.supply / 2 + shifts_v[0], spec.supply / 2 + shifts_v[1]) if spec.differential else None
    )
    coverage = replace(coverage, common_mode_v=common_mode_v)
    if not results:
        return coverage
    worst = {
        max(results, key=itemgetter(name)).corner: None for name in ("offset_drift_lsb", "nominal_dnl_lsb")
    }
    dies = [
        at(each.corner).with_mismatch(typical, each["enob"], all_dies=True)
        for each in results
        if each.corner in worst
    ]
    usual = {name: metric.value for name, metric in typical.metrics().items()}
    ranges = metric_ranges(usual | {"all_codes_yield": typical.monte_carlo.all_codes_yield}, dies)
    worst_case = {name: values[0 if name.endswith("yield") else -1] for name, values in ranges.items()}
    sweep = [
        {"input_hz": share * spec.sample_rate, "enob": ordinary.enob(typical, share * spec.sample_rate)}
        for share in _INPUT_SHARES
    ]
    whole = worst_case["all_codes_yield"]
    message = f"At its worst corner, {1 - whole:.0%} of dies lose a code."
    lost = Finding("codes", message, block="comparator", value=whole, limit=_LEAST_WHOLE_DIES)
    enob, least = min(each["enob"] for each in results), spec.resolution - _MOST_LOST_BITS
    poor = Finding(
        "enob", f"At its worst corner it gives only {enob:.1f} effective bits.", value=enob, limit=least
    )
    return replace(
        coverage,
        caveats=[lost] * (whole < _LEAST_WHOLE_DIES) + [poor] * (enob < least and spec.targets.enob is None),
        ranges={**coverage.ranges, **ranges},
        worst_case={**coverage.worst_case, **worst_case},
        sections={
            "drive": drive_section(ordinary, [at(each.corner) for each in results], typical),
            "enob_by_input": sweep,
            "supply_rejection_db": supply_rejection_db(ordinary),
        },
    )


def short_range(plan: SarPlan, input_range_v: tuple[float, float] | None) -> list[Finding]:
    """A finding if the input range is far short of the references."""
    dac, found = plan.dac, []
    full_v = plan.supply_v * (1 + dac.differential)
    if input_range_v and (share := (input_range_v[1] - input_range_v[0]) / full_v) < _LEAST_RANGE:
        message = (
            f"It converts only {volt_range(input_range_v)}, {share:.0%} of the references' range; "
            "a scheme that samples on the bottom plates has it all."
        )
        found.append(Finding("range", message, block="dac", value=share, limit=_LEAST_RANGE))
    return found

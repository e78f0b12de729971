"""Whether a converter works at its rate: at the nominal supply and temperature, and over the corners."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import Corner
from adcsmith.core.results import Result, corner_entry, metrics_of

DROOP_LSB = 0.5  # the most that a held sample may droop
RUN_DOWN_RULE = "run-down"
LEAKAGE_RULES = ("droop", RUN_DOWN_RULE)
# What a flip-flop is assumed to need, in gate delays. The PDK's archive has no timing library.
SETUP_GATES, HOLD_GATES = 2.0, 0.5


@dataclass(frozen=True)
class Period:
    """The shortest clock period that one `part` of a converter allows. `block` is the role at fault."""

    part: str
    block: str
    seconds: float


@dataclass(frozen=True)
class Race:
    """A timing margin that no clock period changes. It must not be negative."""

    rule: str
    block: str
    margin_s: float


@dataclass(frozen=True)
class TimingResult(Result):
    """A timing result, with `highest_rate_hz`, `hold_slack_s` and, where a sample is held, `droop_lsb`."""

    limited_by: str = ""


def timing_result(
    corner: Corner,
    supply_v: float,
    rates_hz: tuple[float, float],
    periods: Sequence[Period],
    races: Sequence[Race],
    droop_lsb: float | None = None,
    faults: Iterable[Finding] = (),
) -> TimingResult:
    """The timing at one corner. `rates_hz` are the clock's there and the nominal sample rate.

    One of the `races` must be `hold`.
    """
    (clock_hz, sample_rate_hz), name = rates_hz, corner.name(supply_v)

    def finding(rule: str, message: str, block: str, value: float, limit: float) -> Finding:
        return Finding(rule, f"{message} ({name})", block=block, value=value, limit=limit, corner=corner)

    findings = [
        finding(
            "period",
            f"{p.part} needs a clock period of {p.seconds * 1e9:.4g} ns",
            p.block,
            p.seconds,
            1 / clock_hz,
        )
        for p in periods
        if p.seconds * clock_hz > 1
    ]
    lost = [race for race in races if race.margin_s < 0]
    findings += [
        finding(r.rule, f"{-r.margin_s * 1e9:.3g} ns too little", r.block, r.margin_s, 0.0) for r in lost
    ]
    findings += faults
    slowest = max(periods, key=lambda period: period.seconds)
    values = {
        "highest_rate_hz": 0.0 if lost else 1 / (slowest.seconds * clock_hz) * sample_rate_hz,
        "hold_slack_s": next(race.margin_s for race in races if race.rule == "hold"),
    }
    if droop_lsb is not None:
        values["droop_lsb"] = droop_lsb
        if droop_lsb > DROOP_LSB:
            findings.append(
                finding("droop", f"a sample may leak {droop_lsb:.3g} LSB", "dac", droop_lsb, DROOP_LSB)
            )
    return TimingResult(corner, metrics_of("estimated", **values), tuple(findings), slowest.part)


@dataclass(frozen=True)
class Timing:
    """A converter's timing.

    `nominal` has each process corner at the spec's supply and 27 °C, and `corners` the range asked for.
    """

    nominal: Sequence[TimingResult]
    corners: Sequence[TimingResult]
    supply_v: float

    def checks(self, corners_required: bool) -> dict[str, Check]:
        """The timing checks. Leakage counts only over the range, since it is the hot end that sets it."""
        nominal = [
            found for each in self.nominal for found in each.findings if found.rule not in LEAKAGE_RULES
        ]
        ranged = [finding for each in self.corners for finding in each.findings]
        return {"timing": Check.of(nominal)} | ({"corners": Check.of(ranged)} if corners_required else {})

    def sections(self) -> dict[str, Any]:
        tightest, worst = (
            min(group, key=lambda each: each["highest_rate_hz"]) for group in (self.nominal, self.corners)
        )
        each = [
            corner_entry(
                result,
                self.supply_v,
                limited_by=result.limited_by,
                **{"droop_lsb": None, **result.values},
            )
            for result in self.corners
        ]
        return {
            "timing": {
                "highest_rate_hz": tightest["highest_rate_hz"],
                "limited_by": tightest.limited_by,
                "hold_slack_s": min(result["hold_slack_s"] for result in (*self.nominal, *self.corners)),
            },
            "corners": {
                "worst": worst.corner.name(self.supply_v),
                "highest_safe_rate_hz": worst["highest_rate_hz"],
                "failing": sum(bool(result.findings) for result in self.corners),
                "each": each,
            },
        }

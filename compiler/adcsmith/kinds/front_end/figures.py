"""A front end's typical figures and checks, from ngspice."""

from collections.abc import Sequence
from dataclasses import replace

from adcsmith.core.checks import Check, Finding
from adcsmith.core.wording import with_prefix
from adcsmith.design.assessment import Assessment
from adcsmith.kinds.front_end.bench import FrontEndBench
from adcsmith.kinds.front_end.spec import FRONT_END_GAINS_DB

GAIN_TOLERANCE_DB, _MOST_OUTPUT_OFFSET = 0.5, 0.1
_GMINS = (1e-12, 1e-15, 1e-18)


def gain_check(gains_db: Sequence[float], offset_v: float, supply_v: float) -> Check:
    findings = [
        Finding(
            "gain",
            f"setting {code} gives {found:.2f} dB, not {wanted:g}",
            block="amplifier",
            value=found,
            limit=wanted,
        )
        for code, (found, wanted) in enumerate(zip(gains_db, FRONT_END_GAINS_DB, strict=True))
        if abs(found - wanted) > GAIN_TOLERANCE_DB
    ]
    if abs(offset_v) > (limit := _MOST_OUTPUT_OFFSET * supply_v):
        message = f"the output rests {offset_v:+.2f} V from vcm"
        findings.append(
            Finding("offset", message, block="amplifier", net="vout", value=offset_v, limit=limit)
        )
    return Check.of(findings)


def with_lower_corner_spread(found: Assessment, bench: FrontEndBench) -> Assessment:
    """The assessment with the lower corner's spread over the corners and over ngspice's `gmin`."""
    by_corner = [each["high_pass_hz"] for each in found.corners if each.metrics] or [
        found.values["high_pass_hz"]
    ]
    by_gmin = {f"{gmin:g}": replace(bench, gmin=gmin).band()["high_pass_hz"] for gmin in _GMINS}
    spans = [
        " to ".join(with_prefix(end(each), "Hz", 2) for end in (min, max))
        for each in (by_corner, by_gmin.values())
    ]
    note = (
        f"At one itune the lower corner runs from {spans[0]} over the corners, and from "
        f"{spans[1]} with ngspice's gmin from {_GMINS[-1]:g} to {_GMINS[0]:g} S."
    )
    spread = {"corners": [min(by_corner), max(by_corner)], "gmin": by_gmin}
    return replace(found.adding(high_pass_spread_hz=spread), notes=(note,))

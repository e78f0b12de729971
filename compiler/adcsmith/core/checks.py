"""The verdict of one check."""

from dataclasses import dataclass
from typing import Literal

from adcsmith.core.corner import Corner


@dataclass(frozen=True)
class Finding:
    """One violation. `message` is for people; code reads the other fields.

    `block` is the role of the block at fault. `value` broke `limit`, both in SI units.
    """

    rule: str
    message: str
    at_um: tuple[float, float] | None = None
    block: str | None = None
    net: str | None = None
    value: float | None = None
    limit: float | None = None
    corner: Corner | None = None


@dataclass(frozen=True)
class Check:
    """A check that crashed or was skipped is `not run`, never `pass`. An `optional` one need not run.

    An `advisory` one that fails leads the verdict and stops a tapeout, but fails no build.
    """

    status: Literal["pass", "fail", "not run"]
    reason: str = ""
    findings: tuple[Finding, ...] = ()
    optional: bool = False
    advisory: bool = False

    @classmethod
    def of(cls, findings: list[Finding]) -> "Check":
        if not findings:
            return cls("pass")
        first = findings[0]
        place = f" at ({first.at_um[0]:.3f}, {first.at_um[1]:.3f}) µm" if first.at_um else ""
        return cls("fail", f"{first.rule}: {first.message}{place}", tuple(findings))

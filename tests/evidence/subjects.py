"""The specs that the pages report on, and the long checks of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import yaml

from evidence.conversions import Carries, Codes
from evidence.decks import RuleDecks
from evidence.recording import Breathing
from support.specs import SCHEMES, SPECS, ota, spec


@dataclass(frozen=True)
class Subject:
    """A spec's `keys`, and its long `checks` by name.

    A check has `program(process)`, the name and version of what runs it; `inputs(build)`, all that the
    program reads; `run(build)`, its outcome; and `judge(build, outcome)`, figures with their `failures`.
    """

    name: str
    keys: Mapping
    checks: Mapping = field(default_factory=dict)


def _shipped(path, **checks):
    file = SPECS / f"{path}.yaml"
    return Subject(file.stem, {"name": file.stem} | yaml.safe_load(file.read_text(encoding="utf-8")), checks)


def _on_sg13g2(name, keys, **checks):
    return Subject(
        f"sg13g2_{name}", {"name": name, **keys, "process": "sg13g2"}, {"decks": RuleDecks(), **checks}
    )


def _scheme(scheme):
    return Subject(f"scheme_{scheme}", spec(10, scheme, sample_rate="1 MS/s"), {"carries": _MAJOR_CARRIES})


def _dual_slope(bits):
    keys = {"name": "adc", "process": "sky130", "kind": "dual-slope", "resolution": bits, "sample_rate": 1e3}
    return Subject(f"dual_slope{bits}", keys)


_EVEN_AND_REQUIRED = {"required": True, "process": ["slow", "typical", "fast"]}
_MAJOR_CARRIES = Carries((256, 512, 768))
_SAR10 = _shipped("sar10", carries=_MAJOR_CARRIES)
SCHEME_SUBJECTS = {name: _SAR10 if name == _SAR10.keys["switching"] else _scheme(name) for name in SCHEMES}
_DUAL_SLOPE, _OTA = _shipped("papers/dual_slope8"), _shipped("papers/ota")
_ALL = (
    _shipped("sar8_mim"),
    _SAR10,
    # The model's energy by block is not held to a tolerance at this supply, nor on SG13G2.
    _shipped("sar10_low_energy", carries=Carries((256, 512), total_tolerance=0.15, block_tolerance=None)),
    *map(_shipped, ("sar10_redundant", "sar12", "sar12_bridge")),
    *map(_shipped, ("papers/eeg10", "papers/ecg12", "papers/adaptive10")),
    # The thesis's example, and the codes beside mid-scale and the divider's largest steps.
    _shipped(
        "papers/two_bit10", gates=Codes((723, 768, 511, 63, 960), "mixed"), transistors=Codes((960,), "pex")
    ),
    Subject(
        "two_bit10_low_supply",
        spec(10, "two-bit", "r2r", supply=1.4, sample_rate=5e4, corners=_EVEN_AND_REQUIRED),
        {"slow": Codes((723,), "mixed", "slow", 0.9, -40), "fast": Codes((723,), "mixed", "fast", 1.1, 125)},
    ),
    _DUAL_SLOPE,
    *map(_dual_slope, (10, 12)),
    _shipped("papers/apnea_monitor", breathing=Breathing("respiration/03700181", "RESP", breaths=197)),
    _OTA,
    _shipped("papers/ecg_front_end"),
    *SCHEME_SUBJECTS.values(),
    _on_sg13g2("sar10", _SAR10.keys, carries=Carries((256, 512), total_tolerance=0.15, block_tolerance=None)),
    *(_on_sg13g2(f"merged{bits}", spec(bits, "merged")) for bits in (8, 10, 12)),
    _on_sg13g2("two_bit10", spec(10, "two-bit", "r2r")),
    _on_sg13g2("dual_slope8", _DUAL_SLOPE.keys),
    _on_sg13g2("ota", _OTA.keys),
    _on_sg13g2("two_stage", ota("two-stage", "10 pF", 65, "100 kHz", supply=1.2, psrr=50)),
)
SUBJECTS = {subject.name: subject for subject in _ALL}

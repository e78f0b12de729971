"""Magic and netgen as reference tools. Without them a test that asks for one skips, or in CI fails."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from adcsmith.verification.magic import Magic, find_netgen, recent_magic
from adcsmith.verification.spice_values import evaluate
from adcsmith_cells.errors import KitError
from adcsmith_cells.process import load_process


@dataclass(frozen=True)
class NetgenVerdict:
    matches: bool
    log: str


def _magic(gds: Path, top: str, work: Path, process_name: str = "sky130") -> Magic:
    process = load_process(process_name)
    try:
        process.decks.magic_technology()
    except KitError as error:
        pytest.skip(str(error))
    work.mkdir(parents=True, exist_ok=True)
    return Magic(recent_magic(process) or pytest.skip("no recent magic is on PATH"), process, gds, top, work)


def magic_drc(
    gds: Path, top: str, work: Path, process: str = "sky130"
) -> dict[str, list[tuple[float, float]]]:
    """Each broken rule's message, with the places in µm. Empty when the layout is clean."""
    found: dict[str, list[tuple[float, float]]] = {}
    for finding in _magic(gds, top, work, process).drc().findings:
        found.setdefault(finding.message, []).append(finding.at_um)
    return found


def magic_capacitance(gds: Path, top: str, work: Path) -> dict[tuple[str, str], float]:
    """Farads by sorted pair of nets. Only those labelled in the top cell keep their names."""
    steps = (
        "extract do local",
        "extract all",
        "ext2spice lvs",
        "ext2spice cthresh 0",
        "ext2spice -o pex.spice",
    )
    _magic(gds, top, work).run("\n".join(steps))
    farads: dict[tuple[str, str], float] = {}
    for a, b, value in re.findall(r"^C\S+ (\S+) (\S+) (\S+)", (work / "pex.spice").read_text(), re.M):
        farads[min(a, b), max(a, b)] = farads.get((min(a, b), max(a, b)), 0.0) + evaluate(value, float)
    return farads


def netgen_lvs(gds: Path, spice: Path, top: str, work: Path, process: str = "sky130") -> NetgenVerdict:
    netgen, log = find_netgen() or pytest.skip("netgen is not on PATH"), work / f"{top}.netgen.log"
    check = _magic(gds, top, work, process).lvs(netgen, spice, log)
    return NetgenVerdict(check.status == "pass", log.read_text())

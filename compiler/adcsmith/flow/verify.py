"""The checks and the extraction, on anyone's layout."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import metadata
from itertools import pairwise
from pathlib import Path
from typing import Any

from adcsmith.core.checks import Check
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.version import VERSION
from adcsmith.extract import extract_capacitance, pex_netlist
from adcsmith.model.array import array_linearity
from adcsmith.report.document import check_section
from adcsmith.report.json_text import json_text
from adcsmith.runtime.output import refuse_build_folder, staged_output
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.spec.names import legal_name
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import Traced, as_wired, trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.labels import spelling
from adcsmith.verification.limits import refuse_unmanageable
from adcsmith.verification.lvs import run_lvs
from adcsmith_cells.process import Process

FORMAT = 1
MOST_BITS = 20
NO_NETLIST = Check("not run", "needs --netlist")


@dataclass(frozen=True)
class Array:
    """The nets of a top plate and of each bit. Each may have several nets."""

    top: frozenset[str]
    bits: tuple[frozenset[str], ...]

    @classmethod
    def named(cls, top_plate: str, bits: Sequence[str], traced: Traced) -> "Array":
        if not 2 <= len(bits) <= MOST_BITS:
            raise InputError(
                f"--bits has {len(bits)} names; give 2 to {MOST_BITS}, MSB first, between commas"
            )
        owners: dict[str, str] = {}
        for name in (top_plate, *bits):
            for net in _nets(name, traced):
                if net in owners:
                    raise InputError(
                        f"{owners[net]} and {name} are the same net, {net}. Name each plate once."
                    )
                owners[net] = name
        return cls(_nets(top_plate, traced), tuple(_nets(bit, traced) for bit in bits))

    def weights_f(self, parasitics: Parasitics) -> list[float]:
        return [sum(parasitics.between(top, net) for top in self.top for net in bit) for bit in self.bits]


def _nets(name: str, traced: Traced) -> frozenset[str]:
    labelled = [(label.name, net) for label, net in traced.nets.labelled] + [(n, n) for n in traced.net_names]
    found: set[str] = set()
    for part in name.split("+"):
        wanted = spelling(part.strip())
        if not (nets := {net for label, net in labelled if spelling(label) == wanted}):
            spelt = {spelling(label): label for label, _ in labelled}
            inner = [label for label in spelt if label.endswith(f"/{wanted}")][:5]
            near = [spelt[label] for label in inner or get_close_matches(wanted, spelt, n=5, cutoff=0.4)]
            remedy = (
                f"The nearest names are {', '.join(near)}."
                if near
                else "Label it, or name its cell with --top."
            )
            raise InputError(f"{traced.top.name} has no net '{part}'. {remedy}")
        found |= nets
    return frozenset(found)


def verify(
    layout: Path,
    process: Process,
    top: str | None,
    netlist: Path | None,
    plates: tuple[str, Sequence[str]] | None,
    output: Path | None,
    progress: Progress | None,
) -> dict[str, Any]:
    step = Steps(progress)
    with step("trace"):
        refuse_unmanageable(layout, top)
        traced = trace(layout, process, top)
        wired = as_wired(traced)
    name = traced.top.name
    if not any(map(traced.geometry, traced.recognition.conductors)):
        raise InputError(f"Cell {name} has no conductor of {process.name}. Is that its process?")
    array = Array.named(*plates, wired) if plates else None
    output = output or Path("outputs", f"{legal_name(name)}-verify")
    refuse_build_folder(output)
    with staged_output(output, "verification") as folder:
        with step("lvs"):
            lvs = run_lvs(traced, netlist, folder / "lvs.lvsdb", foreign=True) if netlist else NO_NETLIST
        with step("drc"):
            checks = {
                "drc": run_drc(traced, folder / "drc.lyrdb"),
                "antenna": run_antenna(wired, folder / "antenna.lyrdb"),
                "lvs": lvs,
            }
        with step("extract"):
            parasitics = extract_capacitance(wired, array.top.union(*array.bits) if array else ())
            pins = [net for net, label in wired.nets.labels.items() if not label.depth and net == label.name]
            extracted = pex_netlist(wired, parasitics, pins)
            (folder / f"{legal_name(name)}.pex.spice").write_text(extracted, encoding="utf-8")
        report: dict[str, Any] = {
            "format": FORMAT,
            "layout": str(layout),
            "top": name,
            "output": str(output),
            "versions": {"adcsmith": VERSION, "klayout": metadata.version("klayout")},
            "area_um2": traced.top.dbbox().area(),
            "checks": {check: check_section(result) for check, result in checks.items()},
            "notes": [],
        }
        if strange := [finding.message for finding in wired.findings if finding.rule == "unrecognised"]:
            report["notes"].append(
                f"The extracted netlist lacks {len(strange)} unknown devices; the first is {strange[0]}."
            )
        if plates and array:
            report |= _array_section(plates, array.weights_f(parasitics), report["notes"])
        report["passed"] = all(check.status == "pass" or check is NO_NETLIST for check in checks.values())
        report["seconds"] = step.seconds
        (folder / "verification.json").write_text(json_text(report), encoding="utf-8")
    return report


def _array_section(
    plates: tuple[str, Sequence[str]], weights_f: list[float], notes: list[str]
) -> dict[str, Any]:
    top_plate, bits = plates
    for bit, farads in zip(bits, weights_f, strict=True):
        if not farads > 0:
            raise InputError(f"there is no capacitance between {top_plate} and {bit}. Check those two names.")
    if not all(1.5 < larger / smaller < 2.7 for larger, smaller in pairwise(weights_f)):
        notes.append(
            "INL and DNL take the bits as binary, MSB first; these are not. Join a bit's nets with +."
        )
    figures = array_linearity(weights_f, weights_f[-1]).section()
    linearity = {key: figures[key] for key in ("inl_lsb", "dnl_lsb", "missing_codes")}
    return {"bits": list(bits), "weights_f": weights_f, "linearity": linearity}

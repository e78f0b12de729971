"""Second opinions from Magic and netgen, with the kit's own technology file and set-up."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from adcsmith.verification.spice_values import evaluate
from adcsmith_cells.process import load_process

TECH_FOLDER = "cf_precheck/be_checks/tech/sky130A/"
# Magic finds no device in a MOM unit, so netgen has to leave the schematic's ideal capacitors out.
IGNORE_MOM = "ignore class c"
TIME_LIMIT_S = 1800


@dataclass(frozen=True)
class NetgenVerdict:
    matches: bool
    log: str


def magic_drc(gds: Path, top: str, work: Path) -> dict[str, list[tuple[float, float]]]:
    """Magic's full DRC: each broken rule's message, with the places in µm. Empty when the layout is clean."""
    commands = """
        flatten -nolabels flat_copy
        load flat_copy
        select top cell
        drc euclidean on
        drc style drc(full)
        drc check
        drc catchup
        set scale [cif scale out]
        foreach {why boxes} [drc listall why] {
            foreach box $boxes {
                lassign $box left bottom right top
                puts "VIOLATION|$why|[expr ($left+$right)*$scale/2]|[expr ($bottom+$top)*$scale/2]"
            }
        }
    """
    found: dict[str, list[tuple[float, float]]] = {}
    for why, x, y in re.findall(r"^VIOLATION\|(.*)\|(.*)\|(.*)$", _magic(gds, top, commands, work), re.M):
        found.setdefault(why, []).append((round(float(x), 3), round(float(y), 3)))
    return found


def magic_extract(gds: Path, top: str, work: Path) -> Path:
    """Magic's netlist of the layout's devices, without parasitics.

    It is one subcircuit, `flat_copy`: to Magic a MOM array is an empty cell, whose pins netgen cannot match.
    """
    netlist = work.resolve() / f"{top}.magic.spice"
    commands = f"""
        flatten -dotoplabels flat_copy
        load flat_copy
        select top cell
        extract no all
        extract do local
        extract do unique
        extract all
        ext2spice lvs
        ext2spice subcircuit top on
        ext2spice -o {{{netlist}}}
    """
    _magic(gds, top, commands, work)
    return netlist


def magic_capacitance(gds: Path, top: str, work: Path) -> dict[tuple[str, str], float]:
    """Farads by sorted pair of nets. Only those labelled in the top cell keep their names."""
    netlist = work.resolve() / f"{top}.magic.pex.spice"
    commands = f"""
        flatten -dotoplabels flat_copy
        load flat_copy
        select top cell
        extract do local
        extract all
        ext2spice lvs
        ext2spice cthresh 0
        ext2spice -o {{{netlist}}}
    """
    _magic(gds, top, commands, work)
    farads: dict[tuple[str, str], float] = {}
    for a, b, value in re.findall(r"^C\S+ (\S+) (\S+) (\S+)", netlist.read_text(), re.M):
        farads[min(a, b), max(a, b)] = farads.get((min(a, b), max(a, b)), 0.0) + evaluate(value, float)
    return farads


def netgen_lvs(gds: Path, spice: Path, top: str, work: Path) -> NetgenVerdict:
    """Magic's extraction against the schematic. Wrong sizes and wrong pins count as a mismatch."""
    netgen = _program("netgen-lvs", "netgen")
    extracted = magic_extract(gds, top, work)
    setup, log = work.resolve() / "setup.tcl", work.resolve() / f"{top}.netgen.log"
    extra = IGNORE_MOM if re.search(r"^C", spice.read_text(), re.M) else ""
    setup.write_text(f"source {{{_kit_file('sky130A_setup.tcl')}}}\n{extra}\n")
    log.unlink(missing_ok=True)
    printed = _run(
        [netgen, "-batch", "lvs", f"{extracted} flat_copy", f"{spice.resolve()} {top}", setup, log], work
    )
    text = log.read_text()
    verdict = printed[printed.rfind("esult:") :]
    faults = re.search(r"property errors|failed pin matching|do not match", printed + text, re.I)
    # Debian's netgen calls swapped pins a match, and says otherwise only in the top cell's table of pins.
    pins_agree = not re.search(r"\*\*Mismatch\*\*|no matching pin", text[text.rfind("Subcircuit pins:") :])
    return NetgenVerdict("match uniquely" in verdict and pins_agree and not faults, text + printed)


def _magic(gds: Path, top: str, commands: str, work: Path) -> str:
    magic = _program("magic")
    work.mkdir(parents=True, exist_ok=True)
    script = work.resolve() / "magic.tcl"
    read = f"drc off\ngds read {{{gds.resolve()}}}\nload {top}\nselect top cell\nexpand\n"
    script.write_text(f"{read}{commands}\nputs FINISHED\nquit -noprompt\n")
    tech = _kit_file("sky130A.tech")
    printed = _run([magic, "-dnull", "-noconsole", "-norcfile", "-T", tech, script], work)
    if "is required by this techfile" in printed:
        pytest.skip("this Magic is too old for the kit's technology file")
    assert "FINISHED" in printed, printed
    assert f'Reading "{top}"' in printed, printed
    return printed


def _kit_file(name: str) -> Path:
    return load_process("sky130").archives["decks"].path(TECH_FOLDER + name)


def _program(*names: str) -> str:
    for name in names:
        if found := shutil.which(name):
            return found
    pytest.skip(f"{names[0]} is not on PATH")


def _run(command: list[str | Path], work: Path) -> str:
    done = subprocess.run(
        command, cwd=work, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=TIME_LIMIT_S
    )
    return done.stdout + done.stderr

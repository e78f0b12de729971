"""A second opinion on DRC and LVS from Magic and netgen, with the kit's own technology file and set-up.

Both are scripted in Tcl, so every file is linked into the working folder under a fixed name.
"""

import re
import shutil
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.runtime.evidence import Inputs, Outcome, entry_for
from adcsmith.verification.programs import run_program
from adcsmith_cells.process import Process

TIME_LIMIT_S = 1800.0
# To Magic a MOM array is an empty cell, whose pins netgen cannot match, so it reads the layout flat.
FLAT = "flat_copy"

# A marker at the layout's edge lies outside its bounding box, and is listed only once the box is grown.
_DRC = """
drc euclidean on
drc style drc(full)
drc check
drc catchup
box grow c 10um
set scale [cif scale out]
foreach {why boxes} [drc listall why] {
    foreach box $boxes {
        lassign $box left bottom right top
        puts "VIOLATION|$why|[expr ($left+$right)*$scale/2]|[expr ($bottom+$top)*$scale/2]"
    }
}"""
_DEVICES = """
extract no all
extract do local
extract do unique
extract all
ext2spice lvs
ext2spice subcircuit top on
ext2spice -o layout.spice"""


def recent_magic(process: Process) -> str | None:
    """The program, if one that can read the kit's technology file is on the path."""
    if not (program := shutil.which("magic")):
        return None
    try:
        found = re.search(r"(\d+)\.(\d+)\.(\d+)", run_program([program, "--version"], Path.cwd(), 60)[1])
    except ToolError:
        return None
    return program if found and tuple(map(int, found.groups())) >= process.decks.oldest_magic else None


def find_netgen() -> str | None:
    return shutil.which("netgen-lvs") or shutil.which("netgen")


@dataclass(frozen=True)
class Magic:
    """One layout, and an existing folder to work in. A program that fails raises `ToolError`."""

    program: str
    process: Process
    gds: Path
    top: str
    work: Path

    def run(self, commands: str) -> str:
        """What Magic prints for `commands` on the flattened layout."""
        self._link("layout.gds", self.gds)
        technology = self.process.decks.magic_technology()
        included = list(technology.parent.glob(f"{technology.stem}-*.tech"))
        for path in included:
            self._link(path.name, path)
        self._link("kit.tech", technology)
        start = [*self.process.decks.magic_start, "tech load kit.tech", ""]
        (self.work / "start.tcl").write_text("\n".join(start))
        script = ["drc off", "gds read layout.gds", f"load {self.top}", "select top cell", "expand"]
        script += [f"flatten -dotoplabels {FLAT}", f"load {FLAT}", "select top cell", commands]
        (self.work / "magic.tcl").write_text("\n".join([*script, "puts FINISHED", "quit -noprompt", ""]))
        command = [self.program, "-dnull", "-noconsole", "-rcfile", "start.tcl", "magic.tcl"]
        # Magic also reads the cells and extractions that an earlier run left.
        left = [*self.work.glob("*.mag"), *self.work.glob("*.ext")]
        read = ["layout.gds", "kit.tech", "start.tcl", "magic.tcl", *(path.name for path in included + left)]
        entry = entry_for([self.program, "--version"], lambda: self._inputs(command, read))
        if kept := entry.recall():
            return self._restore(kept)
        before = self._written()
        status, printed = run_program(command, self.work, TIME_LIMIT_S)
        if status or "FINISHED" not in printed or f'Reading "{self.top}"' not in printed:
            raise ToolError(f"magic failed with status {status}: {' '.join(printed[-300:].split())}")
        changed = [path for path, time in self._written().items() if before.get(path) != time]
        entry.keep(printed, {path.name: path for path in changed})
        return printed

    def drc(self) -> Check:
        found = re.findall(r"^VIOLATION\|(.*)\|(.*)\|(.*)$", self.run(_DRC), re.MULTILINE)
        false = tuple(f"({rule})" for rule in self.process.decks.magic_false_alarms)
        findings = [Finding("magic", why, (round(float(x), 3), round(float(y), 3))) for why, x, y in found]
        check = Check.of([finding for finding in findings if not finding.message.endswith(false)])
        if check.status == "pass" and findings:
            return Check(
                "pass", f"but for {len(findings)} markers of rules that Magic gets wrong: {' '.join(false)}"
            )
        return check

    def lvs(self, netgen: str, spice: Path, log: Path) -> Check:
        """Magic's extraction against the schematic. Wrong sizes and wrong pins count as a mismatch."""
        self.run(_DEVICES)
        schematic = spice.read_text(encoding="utf-8")
        for name, text in (
            ("layout", (self.work / "layout.spice").read_text()),
            ("schematic", self._with_plain_links(_by_finger(schematic))),
        ):
            (self.work / f"{name}.spice").write_text(self._without_dummies(text), encoding="utf-8")
        self._link("kit.tcl", self.process.decks.netgen_setup())
        # Magic finds no device in a MOM unit, so netgen has to leave the schematic's ideal capacitors out.
        ideal = "ignore class c" if re.search(r"^C", schematic, re.MULTILINE) else ""
        # It crashes on folding strips that are in both series and parallel, so they are compared one by one.
        resistor = self.process.resistor.model
        unfolded = [
            f'property "-circuit{side} {resistor}" {way} disable'
            for side, way in product((1, 2), ("series", "parallel"))
            if f" {resistor} " in schematic
        ]
        (self.work / "setup.tcl").write_text("\n".join(["source kit.tcl", ideal, *unfolded, ""]))
        result = self.work / "netgen.log"
        printed = self._run_netgen(netgen, result)
        text = result.read_text(errors="replace")
        log.write_text(text, encoding="utf-8")
        faults = re.search(r"property errors|failed pin matching|do not match", printed + text, re.IGNORECASE)
        # Debian's netgen calls swapped pins a match, and says otherwise only in the top cell's table of pins.
        pins = re.search(r"\*\*Mismatch\*\*|no matching pin", text[text.rfind("Subcircuit pins:") :])
        if "match uniquely" in printed[printed.rfind("esult:") :] and not faults and not pins:
            return Check("pass")
        return Check.of([Finding("netgen", f"the netlists differ; see {log.name}")])

    def knows_a_device_in(self, spice: Path) -> bool:
        """A MOM array alone leaves netgen nothing to compare."""
        return bool(re.search(rf" (?:{self._models}) ", spice.read_text(encoding="utf-8")))

    @property
    def _models(self) -> str:
        return "|".join((self.process.mim.model, *(model.name for model in self.process.fets.values())))

    def _without_dummies(self, netlist: str) -> str:
        """netgen miscounts parallel devices of several sizes, as dummies on one net are."""
        models = f"{self._models}|{self.process.resistor.model}"
        return re.sub(rf"(?m)^X\S+ (\S+)(?: \1)+ (?:{models}) .*\n", "", netlist)

    def _with_plain_links(self, netlist: str) -> str:
        """Magic gives a square of metal that the kit has no model for as its ohms."""
        for each in self.process.recognition.resistors:
            if each.sheet_ohm:
                netlist = re.sub(rf"(?m) {each.model} w=(\S+) l=\1$", f" {each.sheet_ohm:g}", netlist)
        return netlist

    def _run_netgen(self, netgen: str, result: Path) -> str:
        """What netgen prints as it compares the two netlists in the working folder, and writes `result`."""
        result.unlink(missing_ok=True)
        sides = [f"layout.spice {FLAT}", f"schematic.spice {self.top}"]
        command = [netgen, "-batch", "lvs", *sides, "setup.tcl", result.name]
        read = ["layout.spice", "schematic.spice", "setup.tcl", "kit.tcl"]
        entry = entry_for([netgen, "-batch", "quit"], lambda: self._inputs(command, read))
        if kept := entry.recall():
            return self._restore(kept)
        status, printed = run_program(command, self.work, TIME_LIMIT_S)
        if "esult:" not in printed or not result.exists():
            raise ToolError(f"netgen gave no result: {' '.join(printed[-300:].split())}")
        if not status:
            entry.keep(printed, {result.name: result})
        return printed

    def _inputs(self, command: list[str], names: list[str]) -> Inputs:
        return {"arguments": " ".join(command[1:]), **{name: self.work / name for name in names}}

    def _written(self) -> dict[Path, int]:
        """When each file of the working folder was last written."""
        return {path: path.stat().st_mtime_ns for path in self.work.iterdir() if path.is_file()}

    def _restore(self, kept: Outcome) -> str:
        for name, content in kept.files.items():
            (self.work / name).write_bytes(content)
        return kept.printed

    def _link(self, name: str, target: Path) -> None:
        (self.work / name).unlink(missing_ok=True)
        (self.work / name).symlink_to(target.resolve())


def _by_finger(netlist: str) -> str:
    """One device for each finger, as Magic has them: netgen 1.5.133 loses some of unequal parallel ones."""

    def fingers(found: re.Match[str]) -> str:
        name, nets, width, unit, length, count = found.groups()
        each = f"{nets} w={float(width) / int(count):g}{unit} l={length}"
        return "\n".join(f"{name}_finger{number} {each}" for number in range(int(count)))

    return re.sub(r"(?m)^(X\S+) (.*) w=(\S+?)(u?) l=(\S+) n[fg]=(\d+) .*$", fingers, netlist)

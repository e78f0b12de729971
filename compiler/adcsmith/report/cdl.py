"""The schematic as CDL, in which a transistor is an element and not a subcircuit."""

import re
from collections.abc import Mapping

from adcsmith.core.ports import Direction
from adcsmith.verification.spice_values import evaluate
from adcsmith_cells.process import Process

_MOM_UNIT = re.compile(r"\.subckt (\S+_mom) .*\nC1 top bottom (\S+)\n\.ends\n+")
_PIN_LETTERS = {"input": "I", "output": "O"}


def cdl_netlist(spice: str, top: str, directions: Mapping[str, Direction], process: Process) -> str:
    """The CDL for `spice`, the build's schematic netlist. Sizes get their unit; junctions are left out."""
    text = spice.replace("\n+", " ")
    # Not every reader multiplies a subcircuit, so each MOM unit's one capacitor takes its place.
    units = dict(_MOM_UNIT.findall(text))
    text = _MOM_UNIT.sub("", text)
    passives = (process.mim.model, process.resistor.model, process.series_resistor.model)
    defined = {*passives, *re.findall(r"(?im)^\.subckt (\S+)", text)}
    diodes = {each.model: each.units_per_um for each in process.recognition.diodes}
    lines = [f"* {top}: CDL netlist for {process.name}"]
    for line in text.splitlines()[1:]:
        words = [word for word in line.split() if "=" not in word]
        given = dict(word.split("=") for word in line.split() if "=" in word)
        if line.startswith("X") and (model := words[-1]) not in defined:
            letter = "C" if model in units else "D" if model in diodes else "M"
            element = [letter + words[0][1:], *words[1:-1], units.get(model, model)]
            lines.append(" ".join([*element, *_sizes(given, diodes.get(model, 1.0), process)]))
        elif not line.startswith(".model"):
            lines.append(re.sub(r"^\.\w+", lambda found: found[0].upper(), line))
        if words[:2] == [".subckt", top]:
            pins = (f"{pin}:{_PIN_LETTERS.get(direction, 'B')}" for pin, direction in directions.items())
            lines.append(f"*.PININFO {' '.join(pins)}")
    return "\n".join(lines) + "\n"


def _sizes(given: Mapping[str, str], units_per_um: float, process: Process) -> list[str]:
    """A device's CDL parameters, converted from the PDK's unit of length to metres."""
    spice = process.spice

    def number(key: str) -> float:
        return evaluate(given[key], float)

    sizes = [f"{key}={number(key) * spice.metres_per_unit * 1e6:.6g}u" for key in ("w", "l") if key in given]
    sizes += [f"area={number('area') / units_per_um**2:.6g}p"] if "area" in given else []
    return sizes + [f"{key}={given[key]}" for key in (spice.fingers, "m") if key in given]

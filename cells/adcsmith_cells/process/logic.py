"""What a process must say about the standard cells that logic may be built from."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class LogicCell:
    """A cell `sites` wide that may drive up to `max_load` farads.

    A gate's output is `function`, a sum of products with an optional `!( )` around it. A flip-flop has
    none: its inputs are the clock (rising), the data and, if there is a third, an active-low reset.
    """

    name: str
    inputs: tuple[str, ...]
    output: str
    function: str | None
    sites: int
    max_load: float

    def respond(self, before: int, after: int, output: int) -> int:
        """The output once the inputs have gone from `before` to `after`; input i is bit i of each."""
        if self.function is None:
            if len(self.inputs) > 2 and not after & 0b100:
                return 0
            return before >> 1 & 1 if after & ~before & 1 else output
        high = {pin for bit, pin in enumerate(self.inputs) if after >> bit & 1}
        inverted = self.function.startswith("!(")
        products = (self.function[2:-1] if inverted else self.function).replace(" ", "").split("|")
        true = any(all((p.lstrip("!") in high) != p.startswith("!") for p in t.split("&")) for t in products)
        return int(true != inverted)


def logic_cell(name: str, pins: str, function: str | None, sites: int, max_load_ff: int) -> LogicCell:
    """`pins` are the inputs, then the output."""
    *inputs, output = pins.split()
    return LogicCell(name, tuple(inputs), output, function, sites, max_load_ff * 1e-15)


@dataclass(frozen=True)
class LogicLibrary:
    """`roles` names the cells that the RTL places itself, where the very gate matters and not only its
    function. `inverters` and `buffers` run from weak to strong. A library without an `aoi32` names an
    `and2` and an `aoi22`.

    The last three fields add the layout's parasitics to the cells' netlists: the wire on an inner net and,
    where a netlist has no junctions, their area over the gate's width and their perimeter beyond that width.
    """

    cells: Mapping[str, LogicCell]
    roles: Mapping[str, str]
    inverters: tuple[str, ...]
    buffers: tuple[str, ...]
    inner_wire_f_per_terminal: float = 0.0
    junction_length_um: float = 0.0
    junction_sides_um: float = 0.0

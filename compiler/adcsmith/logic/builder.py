"""An Amaranth module, with the few cells that a controller must instantiate itself."""

from typing import Generic, TypeVar

from amaranth.hdl import ClockDomain, Instance, Module, Signal, Value

from adcsmith.logic.ports import LogicPins
from adcsmith_cells.process.logic import LogicLibrary

Pins = TypeVar("Pins", bound=LogicPins)


class Builder(Generic[Pins]):
    """A module under construction. `pins` holds every port by name."""

    def __init__(self, ports: Pins, library: LogicLibrary) -> None:
        self.ports, self.library = ports, library
        self.module = Module()
        self.pins = {pin: Signal(name=pin) for pin in (*ports.inputs, *ports.outputs)}

    def drive(self, pin: str, value: Value) -> None:
        self.module.d.comb += self.pins[pin].eq(value)

    def gate(self, role: str, name: str, *inputs: Value) -> Signal:
        """One cell that synthesis leaves alone: a clock gate, a delay, or the loop of a latch."""
        if role == "aoi32" and role not in self.library.roles:
            return self.gate("aoi22", name, self.gate("and2", f"{name}_both", *inputs[:2]), *inputs[2:])
        cell = self.library.cells[self.library.roles[role]]
        output = Signal(name=name)
        ports = [("i", pin, value) for pin, value in zip(cell.inputs, inputs, strict=True)]
        self.module.submodules[f"{name}_cell"] = Instance(cell.name, *ports, ("o", cell.output, output))
        return output

    def delayed(self, name: str, signal: Value, cells: int) -> list[Value]:
        """`signal`, then the same after each of a chain of delay cells."""
        taps = [signal]
        for stage in range(cells):
            taps.append(self.gate("delay", f"{name}_later{stage}", taps[-1]))
        return taps

    def domain(self, name: str, clock: Value, reset_n: Value | None = None) -> None:
        flip_flops = (cell for cell in self.library.cells.values() if cell.function is None)
        if reset_n is None and all(len(cell.inputs) > 2 for cell in flip_flops):
            reset_n = self.pins["rst_n"]  # the library has none without a reset
        domain = ClockDomain(name, reset_less=reset_n is None, async_reset=reset_n is not None)
        self.module.domains += domain
        self.module.d.comb += domain.clk.eq(clock)
        if reset_n is not None:
            self.module.d.comb += domain.rst.eq(~reset_n)

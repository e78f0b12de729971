"""One block as a macro."""

from adcsmith_cells.netlist import Channel, Circuit, Column


def strapped(name: str, instance: str, block: Circuit) -> Circuit:
    """The block above straps for its supplies, which reach both sides as a converter's do."""
    circuit = Circuit(name, block.pins, sides=dict(block.sides), rails=block.rails)
    circuit.add(instance, block)
    circuit.floorplan = Column((Channel(block.rails), instance))
    return circuit

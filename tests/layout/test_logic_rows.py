import random

import pytest

from adcsmith_cells.layout.export import to_component
from adcsmith_cells.netlist import Circuit, Gate
from support.layouts import SKY130, drawn_clean


def random_logic(seed, size):
    """Gates that each read recent outputs, from every cell that synthesis may use."""
    dice, library = random.Random(seed), list(SKY130.logic.cells.values())
    nets, gates = ["a", "b"], []
    for index in range(size):
        cell = library[index % len(library)]
        inputs = {pin: dice.choice(nets[-8:]) for pin in cell.inputs}
        if index == 0:
            inputs |= {cell.inputs[0]: "a"}
        nets.append(f"n{index}")
        gates.append(Gate(f"g{index}", cell.name, inputs | {cell.output: nets[-1]}))
    gates.append(Gate("last", "nand2_1", {"A": nets[-1], "B": "b", "Y": "y"}))
    sides = {"a": "bottom", "b": "bottom", "y": "top"}
    return Circuit("gates", (*sides, "dvdd", "vss"), gates, sides, rails=("dvdd", "vss"))


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (1, 60), (2, 150)])
def test_random_logic_is_clean(seed, size, tmp_path):
    cell, _ = drawn_clean(random_logic(seed, size), tmp_path)
    ports = to_component(cell, SKY130).ports
    assert {port.name for port in ports} == {"a", "b", "y", "dvdd", "vss"}
    assert {port.port_type for port in ports} == {"electrical"}

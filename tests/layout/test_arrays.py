import numpy as np
import pytest

from adcsmith.extract import extract_capacitance
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.netlist import Channel, Circuit, Column, MimUnit, MomUnit
from adcsmith_cells.unit_grid import common_centroid, with_spares
from support.layouts import SKY130, drawn_clean


def binary(bits):
    return {f"b{bit}": 2**bit for bit in reversed(range(bits))} | {"bt": 1}


@pytest.mark.parametrize(("bits", "columns"), [(5, 4), (6, 8), (9, 8), (9, 32), (12, 32), (12, 64)])
def test_every_capacitor_has_its_centroid_at_the_centre(bits, columns):
    owners = common_centroid(binary(bits), columns)
    centre = (np.array(owners.shape) - 1) / 2
    for index, count in enumerate(binary(bits).values()):
        places = np.argwhere(owners == index)
        assert len(places) == count
        assert np.abs(places.mean(axis=0) - centre).max() <= (0 if count > 1 else 0.5)


@pytest.mark.parametrize("columns", range(2, 66, 2))
def test_relieving_crowded_columns_ends_and_keeps_every_centroid(columns):
    """Twelve split bits. At 36 columns, the largest capacitor is the rarest in a crowded one."""
    halves = {f"{half}{bit}": 2**bit for bit in range(10, -1, -1) for half in "ab"}
    units = with_spares(halves | {"last": 1, "dummy": 1}, columns)
    owners = common_centroid(units, columns, tracks=9)
    centre = (np.array(owners.shape) - 1) / 2
    for index, count in enumerate(units.values()):
        places = np.argwhere(owners == index)
        assert len(places) == count
        assert count % 2 or np.array_equal(places.mean(axis=0), centre)


def test_capacitors_are_dispersed():
    """A bowl-shaped gradient, which a common centroid alone does not cancel, leaves the large ones alike."""
    owners = common_centroid(binary(10), 32)
    y, x = np.indices(owners.shape) - 15.5
    bowl = (x**2 + y**2) / (2 * 15.5**2)
    nested = np.sort(bowl, axis=None)[::-1]
    for index in range(4):
        # The same capacitors as concentric rings, the largest outside.
        ring = nested[1024 - 2 ** (10 - index) : 1024 - 2 ** (9 - index)]
        assert abs(bowl[owners == index].mean() - bowl.mean()) < abs(ring.mean() - bowl.mean()) / 5


@pytest.mark.parametrize(
    "unit", [MomUnit(1, 2000), MomUnit(3, 4570), MimUnit(1000, 1000), MimUnit(3330, 3330)], ids=str
)
def test_arrays_are_clean_and_their_routing_adds_nothing_to_the_weights(unit, tmp_path):
    array = capacitor_array(SKY130, unit, binary(6), top="top", name="units")
    circuit = Circuit("array", array.pins, rails=("vss",), floorplan=Column((Channel(("vss",)), "units")))
    circuit.sides = dict.fromkeys(binary(6), "bottom") | {"top": "right"}
    circuit.add("units", array)
    parasitics = extract_capacitance(drawn_clean(circuit, tmp_path)[1])
    mean = sum(parasitics.between("top", net) for net in binary(6)) / 64
    for net, count in binary(6).items():
        assert parasitics.between("top", net) / mean == pytest.approx(count, abs=0.03)

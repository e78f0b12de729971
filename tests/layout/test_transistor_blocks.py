"""Circuits that no generator was written for must come out clean too."""

import random

import klayout.db as db
import pytest

from adcsmith_cells.errors import LayoutError
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, MimUnit, MomUnit
from support.layouts import SKY130, drawn_clean


def random_size(dice, model):
    length = dice.choice([model.min_length, model.min_length, 500, 1000])
    return FetSize(dice.randrange(420, 3000, 10), length, dice.randint(1, 5))


def random_circuit(seed):
    dice = random.Random(seed)
    circuit = Circuit("random", ("a", "b", "c", "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {pin: dice.choice(["left", "right", "top", "bottom"]) for pin in "abc"}
    circuit.fet("first", SKY130.fets["n"], FetSize(420, 150), d="a", g="b", s="vss")
    circuit.fet("second", SKY130.fets["p"], FetSize(420, 150), d="a", g="c", s="vdd")
    nets = ["a", "b", "c", "n1", "n2", "n3", "n4", "vdd", "vss"]
    for index in range(dice.randint(2, 12)):
        model = dice.choice(list(SKY130.fets.values()))
        d, g, s = dice.sample(nets, 3)
        circuit.fet(f"m{index}", model, random_size(dice, model), d=d, g=g, s=s)
    # An inner net that chance left floating becomes a pin.
    for net in sorted(circuit.nets() - set(circuit.pins)):
        gates = sum(fet.g == net for fet in circuit.devices)
        diffusions = sum(net in (fet.d, fet.s) for fet in circuit.devices)
        if not diffusions or gates + diffusions == 1:
            circuit.pins += (net,)
            circuit.sides[net] = "top"
    if seed % 2:
        unit = MimUnit(dice.randrange(1000, 9000, 10), dice.randrange(1000, 9000, 10))
        circuit.devices.append(Capacitor("c1", unit, "a", "b"))
    return circuit


@pytest.mark.parametrize("seed", range(12))
def test_random_circuits_are_clean(seed, tmp_path):
    drawn_clean(random_circuit(seed), tmp_path)


def test_a_differential_pair_is_its_own_mirror_image(tmp_path):
    circuit = Circuit("pair", ("inp", "inn", "outp", "outn", "bias", "vdd", "vss"), rails=("vdd", "vss"))
    circuit.sides = {"inp": "left", "inn": "right", "outp": "top", "outn": "top", "bias": "bottom"}
    nmos, pmos, outputs = SKY130.fets["n"], SKY130.fets["p"], ("outn", "outp")
    circuit.pair("tail", nmos, FetSize(1000, 500, 2), d="tail", g="bias", s="vss", row="tail")
    circuit.pair("input", nmos, FetSize(2000, 150, 3), d=outputs, g=("inp", "inn"), s="tail", row="input")
    circuit.pair("load", pmos, FetSize(1000, 300), d=outputs, g=outputs, s="vdd", row="load")
    cell, traced = drawn_clean(circuit, tmp_path)
    for name in ("diff", "poly", "met1", "met2", "met3"):
        shapes = db.Region(traced.top.begin_shapes_rec(traced.layout.layer(*SKY130.layers[name])))
        assert not shapes.is_empty()
        assert (shapes ^ shapes.transformed(db.Trans(db.Trans.M90, cell.width, 0))).is_empty(), name


def test_a_device_with_no_generator_is_refused():
    circuit = random_circuit(0)
    circuit.devices.append(Capacitor("fingers", MomUnit(1, 2000), "a", "b"))
    with pytest.raises(LayoutError, match="fingers cannot be placed"):
        lay_out(circuit, SKY130)

"""A converter's transitions and energies in ngspice, beside the model's."""

import re
from dataclasses import dataclass, replace

import numpy as np

from adcsmith.flow.examine import draw, examine
from adcsmith.kinds.sar.design import SarAdc
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.runtime.steps import Steps
from adcsmith.simulation import bench
from adcsmith.simulation.bench_deck import run_deck
from adcsmith.spec import load_spec

BLOCKS = ("dac", "comparator", "switches", "logic")


@dataclass(frozen=True)
class Comparison:
    """`above[carry][i]` is whether ngspice reached that code, `offsets[i]` LSB from the model's edge."""

    above: dict
    model_j: dict
    spice_j: dict

    def error(self, block):
        return self.model_j[block] / self.spice_j[block] - 1


def first_round(keys, folder, knobs=None):
    design = SarAdc(load_spec(keys), knobs=knobs or SarKnobs())
    draw(design, folder)
    return examine(design, folder, Steps(None))


def _with_ammeter(netlist):
    """The comparator's transistors get a supply pin of their own."""

    def moved(line):
        own = line[0] == "X" and re.search(" (comparator_|decision)", line)
        return re.sub(r"\bvdd_inner\b", "vdd_latch", line) if own else line

    lines = [moved(line) for line in netlist.splitlines() if line]
    return "\n".join([*lines[:-1], "Vlatch vdd_inner vdd_latch 0", lines[-1]])


def compare(built, carries, offsets):
    design, energy = built.design, built.assessment.prediction.energy
    model = design.nominal(built.layout)
    edges, lsb_v = model.transitions(model.nominal)[0], np.ptp(model.input_range()) / 2**model.dac.resolution
    # Carries take turns, so that an adaptive converter stays in full mode. The first is a start-up.
    trials = [(carry, offset) for offset in offsets for carry in carries]
    inputs = [edges[carry - 1] + offset * lsb_v for carry, offset in (trials[-1], *trials)]
    interface = design.bench_pins()
    netlist = _with_ammeter((built.folder / f"{interface.top}.pex.spice").read_text())
    deck = bench.conversion_deck(netlist, interface, inputs).replace(
        ".save ", ".save i(v.xconverter.vlatch) "
    )
    waves = run_deck(deck, design.process, None, bench.TIME_LIMIT_S)
    run = bench.read_conversions(waves, interface, len(inputs))
    assert not run.faults
    above = {
        carry: [code >= carry for (c, _), code in zip(trials, run.codes[1:], strict=True) if c == carry]
        for carry in carries
    }

    latch = replace(waves, vectors={**waves.vectors, "i(vvdd)": -waves["i(v.xconverter.vlatch)"]})
    spice = {pin: np.mean(joules[1:]) for pin, joules in run.energy_j.items()}
    comparator = np.mean(bench.read_conversions(latch, interface, len(inputs)).energy_j["vdd"][1:])
    spice_j = {
        "dac": spice["vrefp"] + spice.get("vcm", 0.0),
        "comparator": comparator,
        "switches": spice["vdd"] - comparator,
        "logic": spice["dvdd"],
    }
    converting, resetting = model.reference_energies()
    codes = list(run.codes)
    model_j = {block: getattr(energy, block) for block in BLOCKS}
    model_j["dac"] = np.mean(converting[codes[1:]] + resetting[codes[:-1]])
    model_j["total"] = sum(model_j.values()) + energy.static
    return Comparison(above, model_j, spice_j | {"total": sum(spice_j.values())})

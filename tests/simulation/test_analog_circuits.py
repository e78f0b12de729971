"""The sized circuits in ngspice, against what the plan and its figures promise."""

import numpy as np
import pytest

from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.analog import analog_figures
from adcsmith.simulation.characterise_deck import PRECISE, flat_copy
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.sizing.wires import expected_wires
from support.analog import SG13G2, SKY130, needs_ngspice, on, plan

pytestmark = needs_ngspice


def _decisions(process, sized, inputs, corner="typical", wires=None):
    """`outp` just before the clock falls and just before it rises again, for each (common, differential)."""
    circuit, period, supply = sized.comparator.schematic("comparator"), 1 / sized.clock_hz, sized.supply_v
    deck = flat_copy(circuit, process, "x", {"vss": "0"}, wires or expected_wires(circuit, process))
    deck += [
        f"vdd vdd_x 0 {supply}",
        f"vc clk_x 0 pulse(0 {supply} {period / 2} .1n .1n {period / 2 - 2e-10} {period})",
    ]
    for pin, sign in (("inp", 0.5), ("inn", -0.5)):
        steps = [
            f"{(k + share) * period} {common + sign * difference}"
            for k, (common, difference) in enumerate(inputs)
            for share in (0.1, 1.05)
        ]
        deck.append(f"v{pin} {pin}_x 0 pwl({' '.join(steps)})")
    deck += [PRECISE, f".tran {period / 50} {(len(inputs) + 0.5) * period}"]
    waves = run_ngspice("\n".join(deck), process, corner=corner)
    return [
        tuple(
            round(waves.at("outp_x", time) / supply, 1) for time in (k * period - 1.5e-9, (k + 0.45) * period)
        )
        for k in range(1, len(inputs) + 1)
    ]


@pytest.mark.parametrize("corner", ["typical", "slow", "fast"])
@pytest.mark.parametrize(
    ("process", "switching", "supply"),
    [
        on(SKY130, "monotonic", 1.8),
        on(SKY130, "monotonic", 1.6),
        on(SKY130, "conventional", 1.6),
        on(SG13G2, "monotonic", 1.0),
        on(SG13G2, "conventional", 1.0, slow=True),
        on(SG13G2, "energy-saving", 1.2, slow=True),
    ],
)
def test_the_comparator_resolves_a_small_input_after_a_large_one_and_holds_it(
    process, switching, supply, corner
):
    sized = plan(10, switching, supply=supply, process=process.name)
    middle, last = supply / 2, {"monotonic": 0.0, "energy-saving": supply}.get(switching, supply / 2)
    inputs = [(middle, 1.0), (middle, -1e-4), (middle, -1.0), (middle, 1e-4), (last, -1e-4), (last, 1e-4)]
    assert _decisions(process, sized, inputs, corner) == [(float(d > 0),) * 2 for _, d in inputs]


@pytest.mark.parametrize(
    ("process", "switching", "net"),
    [
        on(SKY130, "monotonic", "drain_p"),
        on(SKY130, "conventional", "latch_n"),
        on(SG13G2, "monotonic", "drain_p"),
        on(SG13G2, "monotonic", "middle_n", slow=True),
    ],
)
def test_unequal_wires_give_the_predicted_offset(process, switching, net):
    sized = plan(10, switching, process=process.name)
    wires = {n: 1.3 * f for n, f in expected_wires(sized.comparator.schematic("comparator"), process).items()}
    wires[net] += 0.4e-15
    figures = sized.comparator.figures(Parasitics({tuple(sorted((n, "vss"))): f for n, f in wires.items()}))
    for common, offset in ((figures.common_modes_v[k], figures.offset_v[k]) for k in (0, -1)):
        low, high = sorted((0.8 * offset, 1.2 * offset))
        assert _decisions(process, sized, [(common, low), (common, high)], wires=wires) == [(0, 0), (1, 1)]


def test_sampled_charge_predicts_the_held_voltage_of_the_whole_top_plate():
    """Sampler, comparator and a wire to the boosted gate together. The array then swings the plate to
    mid-supply, as a conversion does, so that the devices' charge there is the same for every input."""
    sized, wire = plan(), 1e-15
    array_f, lsb = sized.cdac.capacitance_f, 3.6 / 1024
    coupled = Parasitics({(f"sampler_{side}/boost", f"top_{side}"): wire for side in "pn"})
    figures = analog_figures(sized, SKY130, coupled)
    switch, latch = (
        sized.sampler.schematic("sampler"),
        sized.comparator.schematic("comparator"),
    )
    inputs = np.array([0.02, 0.4, 0.9, 1.3, 1.78])
    charges = (array_f + wire) * inputs + figures.sampled_charge(inputs)
    bottoms = (charges[2] - charges) / array_f
    deck = ["vdd vdd 0 1.8", "vs sample 0 pulse(0 1.8 1n .1n .1n 60n 1)"]
    for k, (volts, bottom) in enumerate(zip(inputs, bottoms, strict=True)):
        nets = {
            "vss": "0",
            "vdd": "vdd",
            "sample": "sample",
            "clk": "0",
            "out": f"top{k}",
            "inp": f"top{k}",
            "inn": "0",
        }
        deck += flat_copy(switch, SKY130, f"s{k}", nets, expected_wires(switch, SKY130))
        deck += flat_copy(latch, SKY130, f"c{k}", nets, expected_wires(latch, SKY130))
        deck += [
            f"vin{k} in_s{k} 0 {volts}",
            f"ca{k} top{k} b{k} {array_f}",
            f"cw{k} top{k} boost_s{k} {wire}",
        ]
        deck += [f"vb{k} b{k} 0 pwl(0 0 70n 0 75n {bottom})", f".ic v(top{k})=0.9"]
    waves = run_ngspice("\n".join([*deck, PRECISE, ".tran .5n 80n"]), SKY130)
    held = np.array([waves.at(f"top{k}", 80e-9) for k in range(len(inputs))])
    assert np.ptp(figures.sampled_charge(inputs)) / array_f > 3 * lsb
    assert np.ptp(held) < 0.05 * lsb


@pytest.mark.parametrize(("bits", "switching", "rate"), [(12, "conventional", 1e6), (10, "monotonic", 3e6)])
def test_every_plate_samples_and_settles_in_the_slow_corner(bits, switching, rate):
    """The worst case: the top plate stands still, and each plate swings the whole supply."""
    sized = plan(bits, switching, sample_rate=rate, supply=1.6)
    period, supply, unit_f = 1 / sized.clock_hz, 1.6, sized.unit.capacitance(SKY130)
    matrix = sized.cdac.switch_matrix("p")
    deck = flat_copy(
        matrix, SKY130, "x", {"vss": "0", "vrefn": "0", "vrefp": "vdd_x"}, expected_wires(matrix, SKY130)
    )
    deck += [f"vdd vdd_x 0 {supply}", f"vin in_x 0 {supply}"]

    def drive(net, idle, start, clocks):
        timing = f"{start * period} .1n .1n {clocks * period - 4e-10} 1"
        deck.append(f"v{net} {net}_x 0 pulse({idle} {supply - idle} {timing})")

    drive("sample", 0, 1, 1.5)
    for control in dict.fromkeys(s.control for s in sized.cdac.switches["p"] if s.control != "boost"):
        drive(control, *((supply, 3, 0.5) if control.startswith("upb") else (0, 2.5, 0.5)))
    plates = [plate for plate in sized.dac.side("p") if plate.switched]
    deck += [f"c{p.label} {p.bottom}_x 0 {3 * p.units * unit_f}\n.ic v({p.bottom}_x)=0" for p in plates]
    waves = run_ngspice(
        "\n".join([*deck, PRECISE, f".tran {period / 100} {3.5 * period}"]), SKY130, corner="slow"
    )
    for plate in plates:
        for clocks, target in ((2.5, supply), (3, 0), (3.5, supply))[: 2 + (Rail.HIGH in plate.rails)]:
            error = waves.at(f"{plate.bottom}_x", clocks * period - 1.5e-9) - target
            assert abs(error) / supply * plate.units < 0.05, (plate.bottom, clocks)

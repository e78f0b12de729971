"""Energies from the literature, linearity in closed form, and a SAR search done the long way."""

import numpy as np
import pytest

from adcsmith.blocks.cdac.estimate import estimated_parasitics, exact_parasitics
from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.model.contributors import inl_contributors
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.model.linearity import linearity
from adcsmith_cells.process import load_process

UNIT, SUPPLY = 1e-15, 1.8
ENERGY_CV2 = {
    "conventional": {8: 339.34, 10: 1363.33, 12: 5459.33},
    "split": {8: 212.34, 10: 852.33, 12: 3412.33},
    "energy-saving": {8: 148.34, 10: 596.33, 12: 2388.33},
    "merged": {8: 42.17, 10: 170.17, 12: 682.17},
    "monotonic": {8: 63.5, 10: 255.5, 12: 1023.5},
}


def converter(scheme, bits, added=(), devices=None):
    """Exact weights, and `added` as (net, net, units)."""
    dac = SCHEMES[scheme](bits)
    farads = dict(exact_parasitics(dac, UNIT).farads)
    for *nets, units in added:
        pair = tuple(sorted(nets))
        farads[pair] = farads.get(pair, 0.0) + units * UNIT
    return Converter(dac, Parasitics(farads), SUPPLY, devices)


def figures(model):
    return linearity(model.transitions(model.nominal)[0], 2 * SUPPLY / 2**model.dac.resolution, 0.0)


def both_sides(net, other, units):
    return [(net.format(side), other.format(side), units) for side in "pn"]


@pytest.mark.parametrize("scheme", ENERGY_CV2)
@pytest.mark.parametrize("bits", [8, 10, 12])
def test_switching_energy_is_the_published_one(scheme, bits):
    converting, resetting = np.array(converter(scheme, bits).reference_energy()) / (UNIT * SUPPLY**2)
    assert converting == pytest.approx(ENERGY_CV2[scheme][bits], abs=0.005)
    assert scheme not in ("conventional", "monotonic") or resetting == pytest.approx(0, abs=1e-6)


def test_bottom_plate_strays_are_paid_for_at_the_reset():
    """Each decision but the last lowers one plate, on one side; resetting recharges its stray."""
    dac = SCHEMES["monotonic"](8)
    strays = [(plate.bottom, "vss", 0.3 * plate.units) for plate in dac.plates if plate.switched]
    energy = np.array(converter("monotonic", 8, strays).reference_energy()) / (UNIT * SUPPLY**2)
    assert energy == pytest.approx([63.5, 0.3 * 127])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_exact_weights_are_an_ideal_quantiser(scheme):
    model = converter(scheme, 10)
    inputs = np.random.default_rng(1).uniform(-2, 2, 2000)
    assert np.array_equal(model.codes(inputs), np.clip(np.floor((inputs / SUPPLY + 1) * 512), 0, 1023))
    assert model.input_range() == pytest.approx((-SUPPLY, SUPPLY))


def test_one_bit_in_error():
    """A unit on both sides is 1 LSB. The fit takes e / 1023 out of every step."""
    result = figures(converter("conventional", 10, both_sides("bot_{}9", "top_{}", 0.4)))
    assert [result.inl_lsb.min(), result.inl_lsb.max()] == pytest.approx([-0.2, 0.2], abs=0.001)
    assert result.dnl_lsb.max() == pytest.approx(0.4, abs=0.001)
    assert np.argmax(result.dnl_lsb) + 1 == 511


@pytest.mark.parametrize("scheme", ["conventional", "monotonic"])
def test_stray_from_one_msb_plate_to_its_top_plate(scheme):
    """e units give e / 2. Conventional: a unit on one side is half an LSB. Monotonic: it is a whole LSB,
    but it also loads its side, so the MSB is 512 (256 + e) / (512 + e)."""
    result = figures(converter(scheme, 10, [("bot_p9", "top_p", 0.3)]))
    assert result.dnl_lsb.max() == pytest.approx(0.15, abs=0.001)


def test_top_plate_stray_is_a_gain_error_only_where_the_top_plates_sample():
    stray = both_sides("top_{}", "vss", 32)
    on_top, on_bottom = (
        figures(converter("monotonic", 8, stray)),
        figures(converter("conventional", 8, stray)),
    )
    assert on_top.gain_error == pytest.approx(32 / 128)
    assert on_bottom.gain_error == pytest.approx(0, abs=1e-9)
    assert np.abs([on_top.inl_lsb, on_bottom.inl_lsb]).max() < 1e-9


def test_boost_takes_the_signal_away_with_it():
    """While sampling, a capacitor to `boost` holds the supply whatever the input: it stores no signal."""
    assert figures(converter("monotonic", 8, both_sides("top_{}", "sampler_{}/boost", 4))).gain_error == (
        pytest.approx(0, abs=1e-9)
    )
    assert figures(converter("monotonic", 8, both_sides("top_{}", "vin{}", 4))).gain_error == pytest.approx(
        4 / 128
    )


def test_a_control_line_works_against_its_plate():
    by_control = converter("monotonic", 8, both_sides("down_{}7", "top_{}", 0.25))
    by_plate = converter("monotonic", 8, both_sides("bot_{}7", "top_{}", -0.25))
    assert figures(by_control).dnl_lsb == pytest.approx(figures(by_plate).dnl_lsb, abs=1e-9)
    assert figures(by_control).dnl_lsb.min() == pytest.approx(-0.25, abs=0.003)


@pytest.mark.parametrize(("scheme", "sign"), [("monotonic", 1), ("conventional", -1)])
def test_comparator_offset_shifts_every_code(scheme, sign):
    result = figures(converter(scheme, 8, devices=Devices(offset_v=(0.01,) * 8)))
    assert result.offset_lsb == pytest.approx(sign * 0.01 / (2 * SUPPLY / 256))


def test_nonlinear_sampled_charge_moves_the_transitions():
    """The top plates are equal at a transition, so only the charge that they sampled counts."""
    cubic = 2e-15
    model = converter("monotonic", 8, devices=Devices(sampled_charge_c=(0, 0, 0, cubic)))
    edges = model.transitions(model.nominal)[0]
    charge = 128 * UNIT * edges + cubic * ((0.9 + edges / 2) ** 3 - (0.9 - edges / 2) ** 3)
    assert charge / (UNIT * SUPPLY) == pytest.approx(np.arange(-127, 128), abs=1e-3)


def test_a_light_msb_loses_codes():
    """With the MSB 3.5 LSB light, the three codes below it fall above its threshold."""
    result = figures(converter("conventional", 8, both_sides("bot_{}7", "top_{}", -3.5)))
    assert result.missing_codes == 3
    assert (np.flatnonzero(result.dnl_lsb < -0.999) + 1).tolist() == [125, 126, 127]
    assert result.dnl_lsb.min() == pytest.approx(-1)


def long_search(dac, parasitics, volts):
    """One conversion, each top plate's voltage from its own charge."""
    pins = {"p": (SUPPLY + volts) / 2, "n": (SUPPLY - volts) / 2}

    def top(side, decisions):
        def level(rail):
            return {Rail.HIGH: SUPPLY, Rail.MID: SUPPLY / 2, Rail.INPUT: pins[side]}.get(rail, 0.0)

        moved = sum(
            parasitics.between(plate.top, plate.bottom)
            * (level(plate.rail(decisions)) - level(plate.sampling))
            for plate in dac.side(side)
        )
        return (SUPPLY / 2 if dac.samples_on_bottom else pins[side]) + moved / parasitics.total(f"top_{side}")

    decisions = []
    for _ in range(dac.resolution):
        decisions.append(int((top("p", decisions) > top("n", decisions)) != dac.samples_on_bottom))
    return int("".join(map(str, decisions)), 2)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(3))
def test_badly_mismatched_converter_against_the_long_search(scheme, seed):
    random, dac = np.random.default_rng(seed), SCHEMES[scheme](6)
    nominal = estimated_parasitics(dac, UNIT, 0.3, load_process("sky130")).farads
    parasitics = Parasitics({pair: value * random.uniform(0.7, 1.3) for pair, value in nominal.items()})
    model = Converter(dac, parasitics, SUPPLY)
    inputs = random.uniform(-SUPPLY, SUPPLY, 400)
    expected = [long_search(dac, parasitics, volts) for volts in inputs]
    assert model.codes(inputs).tolist() == expected
    assert np.searchsorted(model.transitions(model.nominal)[0], inputs).tolist() == expected


def test_monotonic_common_mode_falls_by_halves():
    modes = converter("monotonic", 6).top_voltages(0.3).mean(axis=1)
    assert modes == pytest.approx(SUPPLY / 2 ** np.arange(1, 7))


def test_a_plate_that_has_not_settled_moves_the_next_threshold_only():
    taus = {(plate.bottom, rail): 1e-12 for plate in SCHEMES["monotonic"](8).plates for rail in plate.rails}
    taus["bot_p7", Rail.LOW] = 2e-9
    errors = figures(converter("monotonic", 8, devices=Devices(plate_tau_s=taus, settle_s=1e-8))).inl_lsb
    assert errors[191] == pytest.approx(-64 * np.exp(-5))
    assert np.abs(np.delete(errors, 191)).max() < 1e-9


def test_kickback_on_unequal_top_plates_is_an_offset():
    model = converter("monotonic", 8, [("top_n", "vss", 1)], Devices(kick_c=(2e-15,)))
    calm = converter("monotonic", 8, [("top_n", "vss", 1)])
    assert (model.nominal - calm.nominal)[0, 1] == pytest.approx(-2 * (1 / 128 - 1 / 129))


def test_droop_shrinks_what_is_held():
    result = figures(converter("monotonic", 8, devices=Devices(droop=(0.01,))))
    assert result.gain_error == pytest.approx(-0.01)


def test_the_worst_parasitic_is_named_first_with_the_inl_that_it_causes():
    added = [("bot_p7", "top_p", 0.8), ("down_n5", "top_n", 0.1), ("top_p", "vss", 0.01)]
    first, second = inl_contributors(converter("conventional", 8, added))
    assert (first.nets, second.nets) == (("top_p", "bot_p7"), ("top_n", "down_n5"))
    # On one side a unit is half an LSB, and one bit in error by e gives an INL of e / 2.
    assert (first.inl_lsb, first.excess_f / UNIT) == pytest.approx((0.2, 0.8), abs=0.005)

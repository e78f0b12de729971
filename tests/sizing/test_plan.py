import re
from itertools import pairwise

import pytest

from adcsmith.blocks.cdac.common_mode import common_modes
from adcsmith.core.corner import Corner
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith_cells.netlist import Fet, MimUnit
from support.analog import SKY130, plan

SCHEMES = ("monotonic", "conventional")


def _farads(sized):
    return sized.unit.capacitance(SKY130)


def _refusal(key, *arguments, **keys):
    with pytest.raises(InputError) as refused:
        plan(*arguments, **keys)
    assert refused.value.key == key
    return str(refused.value)


@pytest.mark.parametrize("switching", SCHEMES)
@pytest.mark.parametrize("bits", range(6, 13))
def test_every_converter_in_range_is_sized_within_what_the_layout_can_draw(bits, switching):
    for rate in (1e3, 1e5, 1e6):
        for supply in (1.6, 1.73, 1.98):
            for capacitor in ("mom", "mim")[: 1 + (bits <= 10)]:
                sized = plan(bits, switching, sample_rate=rate, supply=supply, dac={"capacitor": capacitor})
                assert sized.clock_hz == rate * (bits + 2)
                assert sized.unit.length % 10 == 0
                assert sized.unit.length >= 1000 if capacitor == "mim" else 2000 <= sized.unit.length <= 6000
                assert all(s.size.width * s.size.fingers >= 840 for s in sized.cdac.switches["p"])
                latch = sized.comparator.schematic("comparator").devices
                matrix = sized.cdac.switch_matrix("n").devices
                assert all(420 <= d.size.width <= 3000 for d in (*latch, *matrix) if isinstance(d, Fet))
                assert all(fet.twin for fet in latch)
                controls = {s.control for side in "pn" for s in sized.cdac.switches[side]} - {"boost"}
                assert set(sized.loads_f) - {"sample_bottom"} == controls | {"sample", "compare"}
                assert min(sized.loads_f.values()) > 0.5e-15


def test_the_input_pair_suits_the_common_mode():
    falling, steady = plan(6, "monotonic"), plan(6, "conventional")
    assert common_modes(falling.dac) == pytest.approx([1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64])
    assert common_modes(steady.dac) == pytest.approx([1 / 2] * 6)
    assert (falling.comparator.size.polarity, steady.comparator.size.polarity) == ("p", "n")


@pytest.mark.parametrize("dnl", [0.5, 0.25])
def test_matching_holds_three_sigma_of_the_worst_dnl_to_the_target(dnl):
    sized = plan(switching="merged", targets={"dnl": dnl}, dac={"mismatch": 0.01})
    assert sized.cdac.unit_sigma == pytest.approx(0.01 / (_farads(sized) * 1e15) ** 0.5)
    assert 3 * sized.cdac.unit_sigma * 511**0.5 == pytest.approx(dnl, rel=0.01)


def test_stricter_targets_take_a_larger_unit():
    def unit_f(targets):
        return _farads(plan(12, "conventional", sample_rate=1e5, targets=targets))

    assert unit_f({"enob": 11.85}) > 2 * unit_f({})
    assert unit_f({"yield": "99.9 %"}) > 1.3 * unit_f({})


def test_sampling_noise_stays_below_quantisation_when_matching_is_perfect():
    sized = plan(12, dac={"mismatch": 1e-5})
    assert 2 * 4.14e-21 / sized.cdac.capacitance_f < (3.6 / 4096) ** 2 / 12 / 4


@pytest.mark.parametrize(("capacitor", "asked"), [("mom", 1.1), ("mom", 2), ("mom", 17), ("mim", 10)])
def test_a_given_unit_is_drawn(capacitor, asked):
    sized = plan(8, dac={"capacitor": capacitor, "unit": f"{asked} fF"})
    assert _farads(sized) * 1e15 == pytest.approx(asked, rel=0.01)


@pytest.mark.parametrize("capacitor", ["mom", "mim"])
@pytest.mark.parametrize("asked", ["0.1 fF", "2 pF"])
def test_a_unit_out_of_range_is_refused_with_one_that_works(capacitor, asked):
    message = _refusal("dac.unit", sample_rate=1e4, dac={"capacitor": capacitor, "unit": asked})
    nearest = re.search(r"nearest valid value is (\S+) fF", message)[1]
    sized = plan(sample_rate=1e4, dac={"capacitor": capacitor, "unit": f"{nearest} fF"})
    assert _farads(sized) * 1e15 == pytest.approx(float(nearest), rel=0.02)


def test_a_large_mim_array_is_refused_with_its_size():
    message = _refusal("dac.capacitor", 12, "conventional", dac={"capacitor": "mim"})
    assert f"{8192 * 2.0e-3 * 1.15**2:.3g} pF" in message
    assert "mm²" in message and "capacitor: mom" in message


def test_notes_give_the_origin_of_the_mismatch_and_name_a_poor_unit():
    mim = plan(10, "conventional", dac={"capacitor": "mim"})
    assert mim.unit == MimUnit(1000, 1000)
    assert all(text in " ".join(mim.notes) for text in ("0.47 %·µm", "2.8 %·µm", "times what is needed"))
    assert "MOM mismatch is assumed" in plan().notes[0]
    assert "matching asks for" in plan(12, "conventional", dac={"unit": "1 fF"}).notes[0]


@pytest.mark.parametrize("switching", SCHEMES)
@pytest.mark.parametrize(("bits", "supply"), [(6, 1.98), (10, 1.8), (12, 1.6)])
def test_an_unreachable_rate_names_the_highest_that_works_with_a_margin(bits, supply, switching):
    message = _refusal("sample_rate", bits, switching, sample_rate="1 GS/s", supply=supply)
    highest = re.search(r"highest rate that works is (\S+ .?S/s)", message)[1]
    sized = plan(bits, switching, sample_rate=highest, supply=supply)
    assert sized.clock_hz <= 1 / 6e-9
    _refusal("sample_rate", bits, switching, sample_rate=1.43 * sized.clock_hz / (bits + 2), supply=supply)


def test_a_slower_converter_takes_a_tighter_switch_and_then_a_burst():
    plans = [plan(sample_rate=rate) for rate in (1e6, 4e4, 2)]
    assert [(each.sampler.low_leakage, each.features.burst) for each in plans] == [
        (False, False),
        (True, False),
        (True, True),
    ]
    assert {each.clocks_per_conversion for each in plans} == {12}
    assert plans[-1].hold_s < 1e-6
    assert any("self-timed" in note for note in plans[-1].notes)


def test_a_long_sample_gets_a_larger_bootstrap_capacitor():
    quick, slow = (plan(timing="asynchronous", sample_rate=rate).sampler for rate in (1e5, 100))
    assert slow.bootstrap.capacitor.width > 1.5 * quick.bootstrap.capacitor.width
    assert slow.longest_sample_s(Corner("fast", 1.1, 125, tolerances=True)) >= 5e-3


def test_the_comparator_grows_in_small_steps_with_its_needs():
    sized = [plan(8, "split", sample_rate=1e5, targets={"offset": f"{mv} mV"}) for mv in (4.4, 4.0, 3.7)]
    areas = [each.comparator.gate_um2 for each in sized]
    assert all(1 < larger / smaller < 1.3 for smaller, larger in pairwise(areas))


def test_the_unit_leaves_room_for_the_comparator_s_drift():
    drifting, corrected = plan(), plan(redundancy=1)
    assert drifting.cdac.unit_f > 1.2 * corrected.cdac.unit_f


def test_the_switches_to_vcm_get_longer_gates_as_the_supply_falls():
    def length(**keys):
        return next(s.size.length for s in plan(8, "merged", **keys).cdac.switches["p"] if s.source == "vcm")

    assert length(corners={"required": False}) < length() < length(supply=1.1, sample_rate=1e3)


def test_switches_grow_with_their_bit_and_with_the_rate():
    def widths(rate):
        switches = plan(12, sample_rate=rate).cdac.switches["p"]
        return [s.size.width * s.size.fingers for s in switches if s.fet == "p"]

    assert widths(1e6) == sorted(widths(1e6), reverse=True)
    assert widths(1e6)[0] > 1.6 * widths(1e6)[1]
    assert widths(2e5)[-1] == 840 and widths(2e5)[0] < widths(1e6)[0] / 2


def test_a_self_timed_converter_holds_its_sample_briefly_at_any_rate():
    slow, quick = (plan(timing="asynchronous", sample_rate=rate) for rate in (2, 1e5))
    assert slow.clock_hz == 4
    assert max(slow.hold_s, quick.hold_s) < 1e-6


def test_a_larger_array_gets_a_longer_delay_line():
    small, large = (plan(bits, timing="asynchronous", sample_rate=1e4) for bits in (6, 12))
    assert large.features.delay_cells > small.features.delay_cells > 0


def test_a_tighter_target_moves_the_bridge_down():
    dac = {"topology": "bridge", "capacitor": "mim"}
    loose, tight = (plan(10, "split", dac=dac, sample_rate=1e5, targets=t) for t in ({}, {"dnl": 0.12}))
    assert tight.cdac.msb_bits > loose.cdac.msb_bits


def test_an_oscillator_that_cannot_be_divided_far_enough_is_refused():
    assert "external" in _refusal("clock", clock="internal", timing="asynchronous", sample_rate=5)


def test_sizing_for_the_cold_keeps_a_single_ended_array_balanced_against_kickback():
    sized = plan(12, "merged", input="single-ended", timing="asynchronous", sample_rate=1e3)
    assert sized.reach == 0
    assert nominal_converter(sized, SKY130).linearity().peak_dnl_lsb < 1


def test_a_large_quick_array_gets_a_lower_esd_resistor():
    slow, quick = (plan(12, "split", sample_rate=rate).protection for rate in (1e5, 2e6))
    assert slow.parallel == 1 and quick.ohms <= slow.ohms / 2

"""The logic's figures, and the cell data that they rest on."""

import shutil
from dataclasses import asdict, replace

import numpy as np
import pytest

from adcsmith.blocks.sar_logic.figures import logic_figures
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.characterise import CellBench, walk
from adcsmith.sizing.cell_tables import cell_figures
from support.analog import SG13G2, SKY130, on
from support.logic_bench import LIBRARY, PROCESS, built, loads_for, outputs

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not on the PATH")


def figures(supply_v=1.8, parasitics=None, loads_f=None):
    dac, circuit = built("monotonic", 10)
    return logic_figures(circuit, dac, loads_f or loads_for(dac), PROCESS, supply_v, parasitics)


def extracted(**extra_f):
    _, circuit = built("monotonic", 10)
    nets = {net for gate in circuit.devices for net in gate.nets.values()}
    names = {net: net if net in circuit.pins else f"logic/{net}" for net in nets}
    return Parasitics(
        {tuple(sorted((name, "vss"))): 2e-15 + extra_f.get(net, 0) for net, name in names.items()}
    )


@pytest.mark.parametrize(
    ("net", "pulses"), [("compare", 10), ("tick", 3), ("odd", 5), ("valid", 1), ("clk", 0)]
)
def test_extracted_wire_costs_cv2_for_each_pulse_that_the_logic_drives(net, pulses):
    more = figures(parasitics=extracted(**{net: 5e-15})).energy_j - figures(parasitics=extracted()).energy_j
    assert more == pytest.approx(pulses * 5e-15 * 1.8**2, rel=0.06, abs=1e-18)


def test_an_extraction_without_the_logic_is_refused():
    with pytest.raises(ToolError, match="no net"):
        figures(parasitics=Parasitics({("top_p", "vss"): 1e-15}))


def test_other_blocks_gates_cost_time_and_energy():
    light, heavy = (
        figures(loads_f=dict.fromkeys(outputs(built("monotonic", 10)[1]), f)) for f in (1e-15, 1e-13)
    )
    # Ten strobes, nine plates, `sample`, `valid`, and a quarter of the result's bits.
    assert heavy.energy_j - light.energy_j == pytest.approx(23.5 * 99e-15 * 1.8**2, rel=0.05, abs=0)
    assert heavy.control_s > 1.3 * light.control_s
    assert heavy.half_clock_s > light.half_clock_s


def test_a_lower_supply_is_slower_and_saves_about_its_square():
    low, high = figures(1.62), figures(1.98)
    assert low.energy_j / high.energy_j == pytest.approx((1.62 / 1.98) ** 2, rel=0.06)
    assert low.half_clock_s > high.half_clock_s
    assert 0 < low.leakage_w < high.leakage_w < 1e-8
    with pytest.raises(ValueError, match=r"not at 0\.9 V"):
        figures(0.9)


@pytest.mark.parametrize("name", LIBRARY.cells)
def test_a_cell_s_largest_load_keeps_its_edge_short(name):
    cell = LIBRARY.cells[name]
    table = cell_figures(PROCESS, 1.8)[name]
    assert 0.7e-9 < table.edge_s[1] + table.edge_ohm[1] * cell.max_load < 1.5e-9


@pytest.mark.parametrize(("name", "states"), [("a32oi_1", 32), ("dfxtp_1", 8), ("dfrtp_1", 12)])
def test_a_walk_flips_every_input_in_every_state(name, states):
    cell = LIBRARY.cells[name]
    assert len(set(walk(cell))) == states * len(cell.inputs)


@pytest.mark.parametrize(
    ("process", "name", "supply_v"),
    [on(SKY130, "nor2_1", 1.8), on(SKY130, "buf_2", 1.0), on(SG13G2, "nand2_1", 1.2)],
)
def test_the_table_can_be_derived_again(process, name, supply_v):
    shipped, cell = asdict(cell_figures(process, supply_v)[name]), process.logic.cells[name]
    for figure, value in asdict(CellBench(process, cell, supply_v).figures()).items():
        np.testing.assert_allclose(shipped[figure], value, atol=0.03 * np.max(np.abs(value)), err_msg=figure)


@pytest.mark.parametrize("process", [on(SKY130), on(SG13G2)])
def test_each_cell_s_transistors_do_what_the_process_says(process):
    """Every input flips both ways in every state. A cell that is given another's function is caught."""
    cells = process.logic.cells
    for cell in cells.values():
        CellBench(process, cell, process.supply_v).check_function()
    with pytest.raises(ToolError, match="nor2_1 does not do"):
        CellBench(process, replace(cells["nor2_1"], function="!(A & B)"), process.supply_v).check_function()

"""The logic's transistors in ngspice: it converts, its switches do not overlap, and its figures are true."""

import shutil
from dataclasses import dataclass, replace

import numpy as np
import pytest

from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.figures import logic_figures
from adcsmith.core.parasitics import Parasitics
from adcsmith.extract import extract_capacitance, pex_netlist
from adcsmith.logic.characterise import drawn_subcircuit
from adcsmith.logic.loads import outside_loads, wires
from adcsmith.simulation.ngspice import Waveforms, run_ngspice
from adcsmith.verification import connectivity
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.process.library import cell_subcircuit
from adcsmith_cells.spice import spice_netlist
from support.logic_bench import (
    LIBRARY,
    PROCESS,
    Trace,
    bits,
    built,
    check_conversion,
    loads_for,
    outputs,
    switch_gate,
)

pytestmark = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not on the PATH")
EDGE_S = 0.3e-9


@dataclass
class Run:
    waves: Waveforms
    trace: Trace
    energy_j: float


def node(pin):
    return pin.replace("[", "").replace("]", "")


def schematic(dac, circuit):
    """The gates' transistors with the junctions and wires that are expected before layout."""
    gates = [gate for gate in circuit.devices if gate.cell in LIBRARY.cells]
    prefix = PROCESS.cells.prefix
    netlist = spice_netlist(circuit, PROCESS).removesuffix(".ends\n")
    netlist = netlist.replace(f"{circuit.name}_{prefix}", prefix)
    for cell in {gate.cell for gate in gates}:
        assert cell_subcircuit(PROCESS.cells, cell) in netlist
        netlist = netlist.replace(cell_subcircuit(PROCESS.cells, cell), drawn_subcircuit(PROCESS, cell))
    return "\n".join(
        [
            netlist,
            *(f"Cw{n} {n} vss {f:g}" for n, f in wires(gates, Ports(dac), PROCESS.fits).items()),
            ".ends",
        ]
    )


def simulate(
    scheme, resolution, codes, period_s, supply_v=1.8, corner="typical", netlist=None, hurried=False
):
    """Power up, convert 0 and then `codes`, checking each. The energy is the mean over `codes`."""
    dac, circuit = built(scheme, resolution)
    outside = outside_loads(Ports(dac), loads_for(dac))
    lines = [netlist or schematic(dac, circuit), *(f"Co{pin} {pin} 0 {f:g}" for pin, f in outside.items())]

    length, codes = resolution + 2, [0, *codes]
    answers, level = ["0 0"], 0
    for index, code in enumerate(codes):
        for step, bit in enumerate(bits(code, resolution)):
            time = (1 + index * length + 2 + step + 0.85) * period_s
            answers.append(f"{time:g} {level * supply_v} {time + EDGE_S:g} {bit * supply_v}")
            level = bit
    ramp = f"pwl(0 0 1n {supply_v})"
    pulse = f"{period_s:g} {EDGE_S} {EDGE_S} {period_s / 2 - EDGE_S:g} {period_s:g}"
    lines += [
        f"Xlogic {' '.join(circuit.pins).replace('vss', '0')} logic",
        f"vdvdd dvdd 0 {ramp}",
        f"ven en 0 {ramp}",
        f"vrst_n rst_n 0 pwl(0 0 {0.8 * period_s:g} 0 {0.8 * period_s + EDGE_S:g} {supply_v})",
        f"vclk clk 0 pulse(0 {supply_v} {pulse})",
        f"vdecision decision 0 pwl({' '.join(answers)})",
        f".save {' '.join(f'v({pin})' for pin in outputs(circuit))}",
        ".save v(clk) v(decision) i(vdvdd) i(vclk) i(vdecision)",
        ".option method=gear chgtol=1e-16",
        f".tran 0.2n {(len(codes) * length + 2.6) * period_s:g} uic",
    ]
    waves = run_ngspice(node("\n".join(lines)), PROCESS, corner=corner, timeout_s=1800)

    changes = {}
    for pin in outputs(circuit):
        rises, falls = (waves.crossings(node(pin), supply_v / 2, rising) for rising in (True, False))
        changes[pin] = sorted(
            [(0.0, "0"), *((t * 1e9, "1") for t in rises), *((t * 1e9, "0") for t in falls)]
        )
    trace = Trace(changes, period_s * 1e9)
    for index, code in enumerate(codes):
        check_conversion(trace, dac, 1 + index * length, code, hurried)

    start, stop = ((1.99 + count * length) * period_s for count in (1, len(codes)))
    joules = -waves.integral("i(vdvdd)", start, stop) * supply_v
    for pin in ("clk", "decision"):
        # An input's driver is joined to the supply from the start of a rise to the start of the next fall.
        step = np.diff(waves[pin], prepend=0)
        amperes = -waves[f"i(v{pin})"] * ((step > 1e-6) | (waves[pin] > supply_v - 1e-6))
        joules += Waveforms({"time": waves["time"], "i": amperes}).integral("i", start, stop) * supply_v
    for pin, farads in outside.items():
        rises = waves.crossings(node(pin), supply_v / 2)
        joules -= np.sum((rises > start) & (rises < stop)) * farads * supply_v**2
    return Run(waves, trace, joules / (len(codes) - 1))


def figures(scheme, resolution, supply_v, codes=None, parasitics=None):
    dac, circuit = built(scheme, resolution)
    return logic_figures(circuit, dac, loads_for(dac), PROCESS, supply_v, parasitics, codes)


def test_a_small_controller_converts_for_the_predicted_energy():
    run = simulate("monotonic", 4, [0b1001], 15e-9)
    assert figures("monotonic", 4, 1.8, [0b1001]).energy_j == pytest.approx(run.energy_j, rel=0.1, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["conventional", "monotonic"])
def test_ten_bits_convert_for_the_predicted_energy(scheme):
    codes = [0b1011010011]
    run = simulate(scheme, 10, codes, 20e-9)
    assert figures(scheme, 10, 1.8, codes).energy_j == pytest.approx(run.energy_j, rel=0.1, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["conventional", "monotonic"])
def test_the_shortest_period_works_at_the_slow_corner_and_lowest_supply(scheme):
    predicted = figures(scheme, 6, 1.6)
    # The plates' controls have a term of their own in the timing check.
    period_s = 2 * max(predicted.half_clock_s, predicted.control_s)
    run = simulate(scheme, 6, [0b101100], period_s, 1.6, "slow", hurried=True)
    period = run.trace.period
    moves = [
        time % period for pin in loads_for(built(scheme, 6)[0]) for time in run.trace.edges(pin, 11, 16.4)
    ]
    latest = max(time for time in moves if time < period / 2) * 1e-9
    assert 0.6 * predicted.control_s < latest < predicted.control_s


@pytest.mark.slow
def test_switches_do_not_overlap_at_the_fast_corner_and_highest_supply():
    supply_v, threshold_v = 1.98, 0.7
    run = simulate("conventional", 6, [0b101100], 15e-9, supply_v, "fast")
    time = run.waves["time"]
    for plate in built("conventional", 6)[0].plates:
        drives = [abs(run.waves[switch_gate(plate, r)] - supply_v * (r is Rail.HIGH)) for r in plate.rails]
        fighting = (sum(drive > threshold_v for drive in drives) > 1) & (time > 15e-9)
        assert np.trapezoid(fighting, time) / 2 < 0.1e-9, plate.bottom


@pytest.mark.slow
def test_the_routed_and_extracted_logic_converts_for_the_predicted_energy(tmp_path):
    _, circuit = built("monotonic", 6)
    placed = replace(circuit, sides={pin: "top" for pin in circuit.pins if pin not in circuit.rails})
    write_gds(lay_out(placed, PROCESS), PROCESS, tmp_path / "logic.gds")
    traced = connectivity.trace(tmp_path / "logic.gds", PROCESS)
    found = extract_capacitance(traced)
    run = simulate("monotonic", 6, [0b101100], 15e-9, netlist=pex_netlist(traced, found, circuit.pins))
    input_wires_j = (8 * found.total("clk") + 2 * found.total("decision")) * 1.8**2
    in_converter = {
        tuple(sorted(net if net in circuit.pins else f"logic/{net}" for net in pair)): farads
        for pair, farads in found.farads.items()
    }
    predicted = figures("monotonic", 6, 1.8, [0b101100], Parasitics(in_converter))
    assert predicted.energy_j == pytest.approx(run.energy_j - input_wires_j, rel=0.15, abs=0)

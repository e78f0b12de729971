"""The shape of the netlist that layout is given."""

import subprocess
import sys
from collections import Counter

import pytest

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail
from adcsmith.blocks.sar_logic.controller import sar_logic
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.core.errors import ToolError
from adcsmith.logic import synthesis
from adcsmith.logic.loads import net_loads, wires
from adcsmith.sizing.cell_tables import cell_figures
from support.logic_bench import LIBRARY, PROCESS, built, loads_for, outputs

each_scheme = pytest.mark.parametrize("scheme", ["conventional", "monotonic"])


def logic_gates(circuit):
    return [gate for gate in circuit.devices if gate.cell != PROCESS.cells.diode]


@each_scheme
def test_every_net_has_one_driver_and_a_use(scheme):
    dac, circuit = built(scheme, 10)
    inputs, results = ["clk", "rst_n", "en", "decision"], ["valid", *(f"dout[{bit}]" for bit in range(10))]
    assert sorted(circuit.pins) == sorted([*inputs, *results, *loads_for(dac), "dvdd", "vss"])
    assert circuit.rails == ("dvdd", "vss")
    gates = logic_gates(circuit)
    driven = Counter(gate.nets[LIBRARY.cells[gate.cell].output] for gate in gates)
    read = {gate.nets[pin] for gate in gates for pin in LIBRARY.cells[gate.cell].inputs}
    assert set(driven.values()) == {1}
    assert set(driven) == (read | set(outputs(circuit))) - set(inputs)
    assert all(net.isidentifier() or net in results for net in driven)
    assert len({gate.name.lower() for gate in circuit.devices if gate.name.isidentifier()}) == len(
        circuit.devices
    )
    diodes = [gate for gate in circuit.devices if gate not in gates]
    assert [gate.nets[PROCESS.cells.diode_pin] for gate in diodes] == inputs


@each_scheme
@pytest.mark.parametrize("load_f", [0, 60e-15, 500e-15])
def test_no_driver_is_overloaded(scheme, load_f):
    dac = SCHEMES[scheme](12)
    loads_f = dict.fromkeys(loads_for(dac), load_f)
    gates = logic_gates(sar_logic(dac, loads_f, PROCESS))
    loads = net_loads(
        gates,
        Ports(dac),
        wires(gates, Ports(dac), PROCESS.fits),
        loads_f,
        LIBRARY,
        cell_figures(PROCESS, 1.8),
    )
    for gate in gates:
        cell = LIBRARY.cells[gate.cell]
        assert loads[gate.nets[cell.output]] <= cell.max_load, gate.name


@each_scheme
def test_no_flip_flop_is_on_the_free_clock_and_each_group_shares_one_net(scheme):
    _, circuit = built(scheme, 10)
    flops = [gate for gate in logic_gates(circuit) if LIBRARY.cells[gate.cell].function is None]
    assert Counter(gate.nets["CLK"] for gate in flops) == {"tick": 3, "compare": 1, "valid": 10}


def test_synthesis_is_silent_and_repeats_in_another_process(capfd):
    dac = SCHEMES["conventional"](7)
    here = [repr(sar_logic(dac, {}, PROCESS)) for _ in range(2)]
    assert capfd.readouterr() == ("", "")
    program = (
        "from adcsmith.logic import sar_logic; from adcsmith.blocks.cdac.schemes import SCHEMES;"
        "from adcsmith_cells.process import load_process;"
        "print(sar_logic(SCHEMES['conventional'](7), {}, load_process('sky130')), end='')"
    )
    there = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert here == [there.stdout] * 2


def test_a_failure_of_yosys_is_reported_in_its_own_words(monkeypatch):
    monkeypatch.setattr(synthesis, "SCRIPT", "no_such_pass")
    with pytest.raises(ToolError, match="no_such_pass"):
        sar_logic(SCHEMES["monotonic"](6), {}, PROCESS)


def test_a_move_after_the_last_decision_is_refused():
    plate = Plate("p", "0", 1, Rail.HIGH, Rail.HIGH, (Move(3, Rail.LOW, Rail.HIGH),))
    with pytest.raises(ValueError, match="bot_p0"):
        sar_logic(Dac(4, (plate,), (8, 4, 2, 1)), {}, PROCESS)

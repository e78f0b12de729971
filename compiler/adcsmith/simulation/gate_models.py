"""Standard cells as ngspice's event-driven models, for runs of thousands of clocks."""

from collections.abc import Iterator, Mapping

from adcsmith.sizing.cell_tables import delay_cell_s, gate_delay_s
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process.logic import LogicCell
from adcsmith_cells.process.model import Process

_FLIP_FLOP_GATES, _EDGE_GATES = 3, 2
_DRIVER_OHM = 2000


def gate_models(logic: Circuit, nodes: Mapping[str, str], process: Process, supply_v: float) -> Iterator[str]:
    """Deck lines for the gates, whose outputs switch at a fixed delay and take no energy.

    `nodes` has the analog node of each signal pin.
    """
    library = process.logic
    cells, delay_s = library.cells, gate_delay_s(process, supply_v)
    gates = [gate for gate in logic.devices if isinstance(gate, Gate) and gate.cell in cells]
    nets = dict.fromkeys((*nodes, *(net for gate in gates for net in gate.nets.values())))
    event = {net: f"event{number}" for number, net in enumerate(nets)}
    driven = {gate.nets[cells[gate.cell].output] for gate in gates}
    # A bus pin's brackets would end a bridge's list of nodes, so each pin gets a plain node.
    for pin, node in nodes.items():
        own, plain = event[pin], f"{event[pin]}_analog"
        yield f"R{own} {node} {plain} {_DRIVER_OHM if pin in driven else 1}"
        yield (
            f"A{own} [{own}] [{plain}] to_analog" if pin in driven else f"A{own} [{plain}] [{own}] to_events"
        )
    for number, gate in enumerate(gates):
        cell = cells[gate.cell]
        inputs, output = [event[gate.nets[pin]] for pin in cell.inputs], event[gate.nets[cell.output]]
        if cell.function:
            yield f"Agate{number} [{' '.join(inputs)}] {output} table_{cell.name}"
            continue
        clock, data, *reset_n = inputs
        yield from (f"Aclear{number} {net} clear{number} inverter" for net in reset_n)
        clear = f"clear{number}" if reset_n else "null"
        yield f"Agate{number} {data} {clock} null {clear} {output} null flip_flop"

    delays, edge_s = f"rise_delay={delay_s:.3g} fall_delay={delay_s:.3g}", _EDGE_GATES * delay_s
    for name in sorted({gate.cell for gate in gates if cells[gate.cell].function}):
        fall_s, rise_s = delay_cell_s(process, supply_v) if name == library.roles["delay"] else (delay_s,) * 2
        timing = f"rise_delay={rise_s:.3g} fall_delay={fall_s:.3g}"
        yield f'.model table_{name} d_lut({timing} table_values="{_truth_table(cells[name])}")'
    yield f".model inverter d_inverter({delays})"
    yield f".model flip_flop d_dff({delays} clk_delay={_FLIP_FLOP_GATES * delay_s:.3g})"
    yield f".model to_events adc_bridge({delays} in_low={supply_v / 2:g} in_high={supply_v / 2:g})"
    edges = f"t_rise={edge_s:.3g} t_fall={edge_s:.3g}"
    yield f".model to_analog dac_bridge({edges} out_low=0 out_high={supply_v:g})"


def _truth_table(cell: LogicCell) -> str:
    return "".join(str(cell.respond(0, inputs, 0)) for inputs in range(2 ** len(cell.inputs)))

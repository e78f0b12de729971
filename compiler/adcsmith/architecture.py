"""From a sized plan to the schematic of a whole converter, or of one of its blocks."""

from dataclasses import replace

from adcsmith.schemes.dac import SIDES, Side
from adcsmith.sizing.plan import SarPlan
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.circuits.comparator import comparator
from adcsmith_cells.circuits.sampler import sampler
from adcsmith_cells.circuits.switch_matrix import switch_matrix
from adcsmith_cells.netlist import Channel, Circuit, Column, Mirror
from adcsmith_cells.netlist import Side as Edge
from adcsmith_cells.process import Process

# Two upright arrays side by side make a squarish macro.
ARRAY_ASPECT = 0.7
SAMPLER_ASPECT, SWITCHES_ASPECT = 0.6, 3.0


def array_circuit(name: str, plan: SarPlan, process: Process) -> Circuit:
    """The positive side's array alone, with its pins on the boundary."""
    array = _array(f"{name}_units", plan, process, aspect=1.0)
    circuit = Circuit(name, array.pins, rails=array.rails, sensitive=array.pins[:1])
    circuit.sides = {pin: "bottom" for pin in array.pins if pin not in array.rails} | {array.pins[0]: "right"}
    circuit.add("array_p", array)
    circuit.floorplan = Column((Channel(array.rails), "array_p"))
    return circuit


def _array(name: str, plan: SarPlan, process: Process, aspect: float) -> Circuit:
    """The positive side's array; the negative side uses the same cell, mirrored."""
    plates = plan.dac.side("p")
    units = {plate.bottom: plate.units for plate in plates}
    fixed = tuple(plate.bottom for plate in plates if not plate.switched)
    return capacitor_array(
        process, plan.unit, units, top=plates[0].top, name=name, references=fixed, aspect=aspect
    )


def sar_circuit(name: str, plan: SarPlan, logic: Circuit, process: Process) -> Circuit:
    """The converter: arrays and switches mirrored about the comparator, above the logic."""
    dac = plan.dac
    on_bottom = dac.samples_on_bottom
    supplies = ("vdd", "dvdd", "vss", "vrefp", "vrefn")
    analog = (*(("vcm",) if on_bottom else ()), "vinp", "vinn")
    digital = ("clk", "rst_n", "en", "valid", *(f"dout[{bit}]" for bit in reversed(range(dac.resolution))))
    circuit = Circuit(name, (*supplies, *analog, *digital), rails=supplies, sensitive=("top_p", "top_n"))
    circuit.sides = {**dict.fromkeys(analog, "top"), **dict.fromkeys(digital, "bottom")}
    if on_bottom:
        circuit.sides |= {"vinp": "left", "vinn": "right"}
    circuit.mirrored = {"top_p": "top_n", "top_n": "top_p", "vinp": "vinn", "vinn": "vinp"}
    circuit.mirrored |= {net: net for net in (*supplies, "vcm", "sample")}

    array = _array(f"{name}_array", plan, process, ARRAY_ASPECT)
    top_switch = sampler(process, plan.sampler_switch, plan.sampler_bootstrap, f"{name}_sampler")
    top_switch.aspect = SAMPLER_ASPECT
    for side in SIDES:
        vin = f"vin{side}"
        switches = switch_matrix(
            process, plan.switches[side], plan.matrix_bootstrap, f"{name}_switches_{side}"
        )
        switches.aspect = SWITCHES_ASPECT
        circuit.add(f"array_{side}", array, **_array_nets(plan, side))
        circuit.add(f"switches_{side}", switches, sample="sample_bottom", **{"in": vin})
        circuit.add(f"sampler_{side}", top_switch, out=f"top_{side}", **{"in": "vcm" if on_bottom else vin})

    # Sampling on the bottom plates inverts the signal on the top plates.
    high, low = ("decision_n", "decision") if on_bottom else ("decision", "decision_n")
    latch = comparator(process, plan.comparator, f"{name}_comparator")
    circuit.add("comparator", latch, inp="top_p", inn="top_n", clk="compare", outp=high, outn=low)
    circuit.add("logic", replace(logic, sides=_logic_sides(logic, plan, digital)))

    left, right = (Column((f"switches_{side}", f"array_{side}")) for side in SIDES)
    centre = Column(("comparator", Mirror("sampler_p", "sampler_n")))
    straps = Channel(("dvdd", "vss", "vdd", "vrefn", "vrefp"))
    circuit.floorplan = Column(("logic", straps, Mirror(left, right, centre)))
    return circuit


def _array_nets(plan: SarPlan, side: Side) -> dict[str, str]:
    twins = list(zip(plan.dac.side("p"), plan.dac.side(side), strict=True))
    return {p.top: own.top for p, own in twins} | {p.bottom: own.bottom for p, own in twins}


def _logic_sides(logic: Circuit, plan: SarPlan, digital: tuple[str, ...]) -> dict[str, Edge]:
    """Each side's controls leave under its switches, the timing signals between them, the user's pins below."""
    p, n = ([s.control for s in plan.switches[side] if s.control in logic.pins] for side in SIDES)
    timing = [pin for pin in logic.pins if pin not in (*p, *n, *digital, *logic.rails)]
    return dict.fromkeys((*p, *timing, *reversed(n)), "top") | dict.fromkeys(digital, "bottom")

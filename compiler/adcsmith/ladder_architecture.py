"""From a sized plan to the schematic of an R-2R converter."""

from adcsmith.logic.ladder import DIVIDER_CONTROLS
from adcsmith.sizing.ladder import SAMPLING_UNITS, LadderPlan
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.circuits.delay_line import VERDICTS, amplifier_loads, rc_timer, time_comparator
from adcsmith_cells.circuits.ladder import aux_net, divider, ladder
from adcsmith_cells.circuits.sampler import booster, sampler
from adcsmith_cells.netlist import Channel, Circuit, Column, Floorplan, Mirror, Row

_SIDES = ("p", "n")
_RAILS = ("dvdd", "vss", "vdd", "vrefn", "vrefp")


def ladder_circuit(name: str, plan: LadderPlan, digital: tuple[str, ...]) -> Circuit:
    """All but the instance `logic`, whose pins `digital` leave the macro. The ladders flank the comparators."""
    process = plan.process
    circuit = Circuit(name, ("vdd", "dvdd", "vss", "vrefp", "vrefn", "vinp", "vinn", *digital), rails=_RAILS)
    circuit.sides = {"vinp": "top", "vinn": "top", **dict.fromkeys(digital, "bottom")}
    circuit.sensitive = tuple(f"{each}_{side}" for each in plan.slices for side in _SIDES)
    paired = ["plate", "dac", *plan.slices, *(f"{each}_amp" for each in plan.slices)]
    twins = [("vinp", "vinn"), *((f"{net}_p", f"{net}_n") for net in paired)]
    twins += [("aux_p", "aux_n")] * (plan.bits_per_step == 2)
    circuit.mirrored = {a: b for pair in twins for a, b in (pair, pair[::-1])}
    circuit.mirrored |= {net: net for net in (*_RAILS, "boost", "sample_bottom", "connect")}

    resistors, switch = (
        ladder(process, plan.ladder, f"{name}_ladder"),
        sampler(process, *plan.sampler, f"{name}_sampler"),
    )
    switch.sides = {"in": "left", "out": "top", "sample": "right"}
    for side, end, suffix in (("p", "vdd", "_n"), ("n", "vss", "")):
        bits = {f"off{bit}": f"bit{bit}{suffix}" for bit in range(plan.ladder.bits)}
        circuit.add(f"ladder_{side}", resistors, out=f"dac_{side}", off_end=end, **bits)
        for block, source, control in (
            ("sampler", f"vin{side}", "sample_bottom"),
            ("connect", f"dac_{side}", "connect"),
        ):
            circuit.add(f"{block}_{side}", switch, out=f"plate_{side}", sample=control, **{"in": source})
    circuit.add("booster", booster(process, plan.booster[1], f"{name}_booster"), **{"in": "top_amp_p"})
    for block, timing, nets in zip(
        ("flush_timer", "settle_timer"), plan.timers, (("go", "flushed"), ("flushed", "settled")), strict=True
    ):
        circuit.add(block, rc_timer(process, timing, f"{name}_{block}"), go=nets[0], out=nets[1], vdd="dvdd")

    switches = Mirror(*(Row((f"connect_{side}", f"sampler_{side}")) for side in _SIDES), "booster")
    middle = Column((switches, *_slices(circuit, plan), *_dividers(circuit, plan)))
    control = Row(("flush_timer", "logic", "settle_timer"))
    circuit.floorplan = Column((control, Channel(_RAILS), Mirror("ladder_p", "ladder_n", middle)))
    return circuit


def _slices(circuit: Circuit, plan: LadderPlan) -> list[Floorplan]:
    name, process = circuit.name, plan.process
    units = {"plate": SAMPLING_UNITS, "aux": 1}
    array = capacitor_array(process, plan.unit, units, top="top", name=f"{name}_array")
    comparator, loads = time_comparator(process, f"{name}_comparator"), amplifier_loads(f"{name}_loads")
    for each in plan.slices:
        nets = {verdict: f"{each}_{verdict}" for verdict in VERDICTS}
        for side in _SIDES:
            top, amp = f"{each}_{side}", f"{each}_amp_{side}"
            circuit.add(
                f"{each}_array_{side}", array, top=top, plate=f"plate_{side}", aux=aux_net(each, side)
            )
            circuit.add(f"{each}_loads_{side}", loads, amp=amp, sink=f"{each}_sink")
            nets |= {f"in_{side}": top, f"amp_{side}": amp}
        circuit.add(f"{each}_comparator", comparator, sink=f"{each}_sink", **nets)
    return [
        Mirror(
            *(Row((f"{each}_array_{side}", f"{each}_loads_{side}")) for side in _SIDES), f"{each}_comparator"
        )
        for each in plan.slices
    ]


def _dividers(circuit: Circuit, plan: LadderPlan) -> list[Floorplan]:
    if plan.bits_per_step == 1:
        return []
    for side in _SIDES:
        block = divider(
            plan.process, *plan.divider, plan.ladder.switches, side == "p", f"{circuit.name}_divider_{side}"
        )
        # A p transistor takes its control inverted.
        nets = {pin: f"{pin}_n" for pin in DIVIDER_CONTROLS if (pin == "prime") == (side == "p")}
        circuit.add(f"divider_{side}", block, aux=f"aux_{side}", **nets)
    return [Mirror("divider_p", "divider_n")]

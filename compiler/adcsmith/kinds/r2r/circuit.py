"""From a sized plan to the schematic of an R-2R converter."""

from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.kinds.r2r.logic import DIVIDER_CONTROLS
from adcsmith.kinds.r2r.sizing import SAMPLING_UNITS, LadderPlan
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.circuits.comparator.time_domain import VERDICTS, amplifier_loads
from adcsmith_cells.circuits.ladder import aux_net, divider
from adcsmith_cells.circuits.rc_timer import rc_timer
from adcsmith_cells.circuits.sampler import booster
from adcsmith_cells.netlist import Channel, Circuit, Column, Floorplan, Mirror, Row

_SUPPLIES, _REFERENCES = ("dvdd", "vss", "vdd"), ("vrefn", "vrefp")
_TIMERS = {"flush_timer": ("go", "flushed"), "settle_timer": ("flushed", "settled")}


def ladder_circuit(name: str, plan: LadderPlan, digital: tuple[str, ...]) -> Circuit:
    """The converter's circuit, except the instance `logic`, whose pins `digital` leave the macro."""
    process, rails = plan.process, (*_SUPPLIES, *_REFERENCES)
    circuit = Circuit(name, ("vdd", "dvdd", "vss", "vrefp", "vrefn", "vinp", "vinn", *digital), rails=rails)
    circuit.sides = {"vinp": "left", "vinn": "right", **dict.fromkeys(digital, "bottom")}
    circuit.mirrored = _twins("plate", "dac") | {"vinp": "vinn", "vinn": "vinp"}
    circuit.mirrored |= {net: net for net in (*rails, "sample_bottom", "connect")}

    circuit.sensitive = tuple(_twins("aux")) * (plan.bits_per_step - 1)

    resistors = plan.dac.schematic(f"{name}_ladder")
    for side, end, suffix in (("p", "vdd", "_n"), ("n", "vss", "")):
        bits = {f"off{bit}": f"bit{bit}{suffix}" for bit in range(plan.ladder.bits)}
        circuit.add(f"ladder_{side}", resistors, out=f"dac_{side}", off_end=end, **bits)
    circuit.add("booster", booster(process, plan.booster.bootstrap, f"{name}_booster"))
    for (block, (go, out)), timing in zip(_TIMERS.items(), plan.timers, strict=True):
        circuit.add(block, rc_timer(process, timing, f"{name}_{block}"), go=go, out=out, vdd="dvdd")
    for each in plan.slices:
        nets = {verdict: f"{each}_{verdict}" for verdict in VERDICTS}
        nets |= {f"top_{side}": f"{each}_{side}" for side in SIDES}
        nets |= {f"aux_{side}": aux_net(each, side) for side in SIDES}
        circuit.add(f"{each}_slice", _slice(f"{name}_slice", plan), **nets)

    # The slices stand side by side, with the digital wires below and at the edges, so that none passes a top
    # plate.
    edge = Channel(tracks=plan.ladder.bits + len(DIVIDER_CONTROLS))
    circuit.floorplan = Column(
        (
            Row(("flush_timer", "logic", "settle_timer")),
            Channel(_SUPPLIES),
            Row((edge, *(f"{each}_slice" for each in plan.slices), edge)),
            Mirror(_switches(circuit, plan, "p"), _switches(circuit, plan, "n"), "booster"),
            Channel(_REFERENCES),
            Mirror("ladder_p", "ladder_n"),
        )
    )
    return circuit


def _twins(*nets: str) -> dict[str, str]:
    return {f"{net}_{a}": f"{net}_{b}" for net in nets for a, b in (SIDES, SIDES[::-1])}


def _slice(name: str, plan: LadderPlan) -> Circuit:
    """A comparator under its two arrays."""
    tops, analog = tuple(_twins("top")), (*_twins("plate", "aux"), "boost")
    digital, rails = ("compare", "flush", "enable", *VERDICTS), ("vss", "vdd")
    circuit = Circuit(name, (*tops, *analog, *digital, *rails), rails=rails, sensitive=tops)
    circuit.sides = {**dict.fromkeys(analog, "top"), **dict.fromkeys(digital, "bottom")}
    circuit.mirrored = _twins("top", "plate", "aux", "amp") | {net: net for net in (*rails, "boost")}
    units = {"plate": SAMPLING_UNITS, "aux": 1}
    array = capacitor_array(plan.process, plan.unit, units, top="top", name=f"{name}_array")
    for side in SIDES:
        circuit.add(f"array_{side}", array, **{net: f"{net}_{side}" for net in ("top", *units)})
        circuit.add(f"loads_{side}", amplifier_loads(f"{name}_loads"), amp=f"amp_{side}")
    circuit.add("comparator", plan.comparator.schematic(f"{name}_comparator"), in_p="top_p", in_n="top_n")
    circuit.floorplan = Column(
        (Channel(rails), Mirror("loads_p", "loads_n", "comparator"), Mirror("array_p", "array_n"))
    )
    return circuit


def _switches(circuit: Circuit, plan: LadderPlan, side: str) -> Floorplan:
    """Add the drivers of one side's bottom plates: the input's and the ladder's switches, and the divider."""
    switch = plan.sampler.schematic(f"{circuit.name}_sampler")
    switch.sides = {"in": "left", "out": "right", "sample": "bottom"}
    for block, source, control in (
        ("sampler", f"vin{side}", "sample_bottom"),
        ("connect", f"dac_{side}", "connect"),
    ):
        circuit.add(f"{block}_{side}", switch, out=f"plate_{side}", sample=control, **{"in": source})
    samplers = Column((f"sampler_{side}", f"connect_{side}"))
    if plan.bits_per_step == 1:
        return samplers
    name = f"{circuit.name}_divider_{side}"
    # A p transistor takes its control inverted.
    nets = {pin: f"{pin}_n" for pin in DIVIDER_CONTROLS if (pin == "prime") == (side == "p")}
    divided = divider(plan.process, *plan.divider, plan.ladder.switches, side == "p", name)
    circuit.add(f"divider_{side}", divided, aux=f"aux_{side}", **nets)
    return Row((f"divider_{side}", samplers))

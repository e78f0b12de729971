"""From a sized plan to the schematic and floorplan of a whole converter."""

from collections.abc import Collection
from dataclasses import replace
from itertools import cycle

from adcsmith.blocks.cdac.schemes.dac import SIDES, Node, Rail, Side
from adcsmith.blocks.cdac.switches import reset_switch
from adcsmith.blocks.cdac.unit import units_per_side
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.kinds.sar.knobs import Shape
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith_cells.circuits.esd import CLAMPS, clamp, input_protection
from adcsmith_cells.circuits.matching import cross_quad
from adcsmith_cells.netlist import Channel, Circuit, Column, Floorplan, Mirror, Packed, Raised, Row, Spare
from adcsmith_cells.netlist import Side as Edge

# Two upright arrays side by side make a squarish macro.
ARRAY_ASPECT = 0.7
SAMPLER_ASPECT, SWITCHES_ASPECT, CHANNEL_ASPECT = 0.6, 3.0, 2.0
# This many controls a side fit under the logic's straps. The others need room of their own, on two metals.
_CONTROLS_UNDER_STRAPS, _ROWS_PER_CONTROL = 16, 0.7


def sar_circuit(
    name: str, plan: SarPlan, logic: Circuit, shape: Shape, tied: Collection[str] = ()
) -> Circuit:
    """The converter: arrays and switches mirrored about the comparator, above the logic.

    Its parent has `tied` those references to the supplies, so they need no clamps.
    """
    dac, ports = plan.dac, Ports(plan.dac, plan.features)
    # Where plates switch to `vcm` it carries their charge, so it is a strap like the references.
    mid_is_rail = any(Rail.MID in plate.rails for plate in dac.plates)
    supplies = ("vdd", "dvdd", "vss", *plan.references)
    rails = supplies if mid_is_rail else supplies[:5]
    inputs = {side: plan.inputs(side) for side in SIDES}
    digital = tuple(sorted((*ports.user_inputs, *ports.user_outputs), key=lambda pin: pin != "clk"))
    floating = (*(f"top_{side}" for side in SIDES), *(bridge.sub for bridge in dac.bridges))
    circuit = Circuit(
        name, (*supplies, *inputs["p"], *inputs["n"], *digital), rails=rails, sensitive=floating
    )
    # A femtofarad from a fine plate to the main top plate outweighs the plate's own capacitor.
    circuit.aloof = tuple(plate.bottom for plate in dac.plates if plate.switched and plate.node == "sub")
    circuit.shielded, circuit.decoupled = ("top_p", "top_n"), ("dvdd", "vdd")
    circuit.sides = {pin: "bottom" if pin in digital else "top" for pin in circuit.pins if pin not in rails}
    if dac.samples_on_bottom or plan.channel_switch or shape.stacked:
        circuit.sides |= {pin: "left" if side == "p" else "right" for side in SIDES for pin in inputs[side]}
    twins = [("top_p", "top_n"), *([("sub_p", "sub_n"), ("vinp", "vinn")] if dac.differential else [])]
    if dac.differential and not plan.channel_switch:
        twins.append((_sampled(plan, "p"), _sampled(plan, "n")))
    circuit.mirrored = {a: b for pair in twins for a, b in (pair, pair[::-1])}
    circuit.mirrored |= {net: net for net in (*supplies, "sample")}

    halves = [
        (
            _multiplexer(circuit, plan, side),
            _switches(circuit, plan, side),
            _arrays(circuit, plan, side, shape.columns),
        )
        for side in SIDES
    ]
    if not dac.differential:
        # The idle array has no switches under it, but its top plate's lead must mirror the other's.
        below = () if shape.stacked else halves[0][1]
        halves[1] = (*halves[1][:2], Raised(halves[1][2], Column((*below, "array_p"))))
    for side in SIDES:
        _add_sampler(circuit, plan, side)
    # Sampling on the bottom plates inverts the signal on the top plates.
    high, low = ("decision_n", "decision") if dac.samples_on_bottom else ("decision", "decision_n")
    latch = cross_quad(plan.comparator.schematic(f"{name}_comparator"))
    circuit.add("comparator", latch, inp="top_p", inn="top_n", clk="compare", outp=high, outn=low)
    circuit.add("logic", replace(logic, sides=_logic_sides(logic, plan, digital)))
    circuit.noisy = ("oscillator", "logic") if plan.clock else ("logic",)
    control: Floorplan = "logic"
    if plan.clock:
        circuit.add("oscillator", plan.clock.schematic(f"{name}_oscillator"), out="osc", vdd="dvdd")
        control = Row(("oscillator", "logic"))

    if shape.stacked:
        left, right = (Row((*channels, *switches)) for channels, switches, _ in halves)
        front = Mirror(left, right, Mirror("sampler_p", "sampler_n", "comparator"))
        analog: tuple[Floorplan, ...] = (front, Mirror(halves[0][2], halves[1][2]))
    else:
        left, right = (Row((*channels, Column((*switches, arrays)))) for channels, switches, arrays in halves)
        analog = (Mirror(left, right, Column(("comparator", Mirror("sampler_p", "sampler_n")))),)
    # The controls gather under the logic's straps, and cross the references under a shield.
    references = ("vrefn", "vrefp", *rails[5:])
    controls = {switch.control for switch in plan.cdac.switches["p"]}
    rows = max(
        round(_ROWS_PER_CONTROL * (len(controls) + plan.features.channels - _CONTROLS_UNDER_STRAPS)), 0
    )
    straps = Channel(("dvdd", "vss", "vss", *references, "vdd"), shielded=references, rows=rows)
    # The references' clamps may stand beside the logic, but no input's.
    protected = Packed(Column(analog), _protect_inputs(circuit, plan))
    circuit.floorplan = Packed(Column((control, straps, protected)), _protect_references(circuit, plan, tied))
    return circuit


def _sampled(plan: SarPlan, side: Side) -> str:
    """The net that a side samples: its one input behind the ESD resistor, or its multiplexer's output."""
    return plan.inputs(side).get(f"vin{side}", f"vin{side}")


def _protect_inputs(circuit: Circuit, plan: SarPlan) -> tuple[Spare, ...]:
    """Add each input's ESD resistor and clamps, near the transistors that it guards."""
    if not plan.protection:
        return ()
    process, spares = plan.cdac.process, []
    edge = circuit.sides[next(iter(plan.inputs("p")))]
    block = input_protection(process, f"{circuit.name}_esd", edge, plan.protection.parallel)
    for channel, pairs in enumerate(
        zip(*(plan.inputs(side).items() for side in plan.input_sides), strict=True)
    ):
        for pin, inner in pairs:
            circuit.add(f"esd_{pin}", block, pad=pin, **{"in": inner})
        user = "switches_p" if plan.cdac.input_driver else "sampler_p"
        first, *twin = (f"esd_{pin}" for pin, _ in pairs)
        spares.append(Spare(first, f"channel{channel}_p" if plan.channel_switch else user, *twin))
    return tuple(spares)


def _protect_references(circuit: Circuit, plan: SarPlan, tied: Collection[str]) -> tuple[Spare, ...]:
    """Add each reference's ESD clamps, near the switches that it feeds. Apart, they fit smaller gaps."""
    spares = []
    pins = [net for net in plan.references if plan.protection and net not in tied]
    for net, side in zip(pins, cycle(plan.input_sides)):
        near = f"switches_{side}" if net in circuit.rails else "comparator"
        for flavour, rail in reversed(CLAMPS.items()):
            block = clamp(plan.cdac.process, f"{circuit.name}_clamp_{rail}", flavour)
            circuit.add(f"esd_{net}_{rail}", block, pad=net)
            spares.append(Spare(f"esd_{net}_{rail}", near))
    return tuple(spares)


def _switches(circuit: Circuit, plan: SarPlan, side: Side) -> list[Floorplan]:
    if not plan.cdac.switches[side]:
        return []
    name = f"{circuit.name}_switches_{side}"
    switches = plan.cdac.switch_matrix(side, name)
    switches.aspect = SWITCHES_ASPECT
    sampling = {"sample": "sample_bottom", "in": _sampled(plan, side)} if plan.cdac.input_driver else {}
    circuit.add(f"switches_{side}", switches, **sampling)
    return [f"switches_{side}"]


def _arrays(circuit: Circuit, plan: SarPlan, side: Side, columns: int) -> Floorplan:
    _add_array(circuit, plan, side, "top", columns)
    if not (fine := plan.dac.side(side, "sub")):
        return f"array_{side}"

    _add_array(circuit, plan, side, "sub", columns)
    bridge = plan.cdac.bridge(f"{circuit.name}_bridge")
    circuit.add(f"bridge_{side}", bridge, top=f"top_{side}", sub=f"sub_{side}")
    # The fine plates' wires pass the main array on its outer side, away from the top plates.
    arrays = Column((f"array_{side}", f"bridge_{side}", f"subarray_{side}"), flush=True)
    return Row((Channel(tracks=2 * len(fine) + 4), arrays))


def _add_array(circuit: Circuit, plan: SarPlan, side: Side, node: Node, columns: int) -> None:
    """Add one array.

    In a differential converter the negative side uses the positive side's cell, mirrored.
    """
    dac, kind = plan.dac, "array" if node == "top" else "subarray"
    own = dac.side(side, node)
    drawn = dac.side("p", node) if dac.differential else own
    name = f"{circuit.name}_{kind if drawn[0].side == 'p' else 'balance'}"
    # A sub-array is as wide as the main one.
    aspect = ARRAY_ASPECT * units_per_side(dac, "top") / units_per_side(dac, node)
    nets = {a.bottom: b.bottom for a, b in zip(drawn, own, strict=True)} | {drawn[0].top: own[0].top}
    circuit.add(f"{kind}_{side}", plan.cdac.array(name, drawn, aspect, columns), **nets)


def _add_sampler(circuit: Circuit, plan: SarPlan, side: Side) -> None:
    rests = {bridge.side: bridge.rest for bridge in plan.dac.bridges}
    reset = reset_switch(rests[side], plan.cdac.process) if side in rests else None
    name = f"{circuit.name}_sampler" + ("" if rests.get("p") is rests.get("n") else f"_{side}")
    block = plan.sampler.schematic(name, reset)
    block.aspect = SAMPLER_ASPECT
    held = plan.dac.rest(side)
    nets = {"in": _sampled(plan, side) if held is Rail.INPUT else held.value, "out": f"top_{side}"}
    if reset:
        nets |= {"sub": f"sub_{side}", "rest": rests[side].value}
    circuit.add(f"sampler_{side}", block, **nets)


def _multiplexer(circuit: Circuit, plan: SarPlan, side: Side) -> list[Floorplan]:
    """Channel switches along the outer edge, far from the top plates, in series with the side's sampler."""
    if not plan.channel_switch or side not in plan.input_sides:
        return []
    block = plan.channel_switch.schematic(f"{circuit.name}_channel")
    block.aspect, block.sides = CHANNEL_ASPECT, {"in": "left", "out": "right", "sample": "right"}
    names = tuple(f"channel{channel}_{side}" for channel in range(plan.features.channels))
    for channel, (name, net) in enumerate(zip(names, plan.inputs(side).values(), strict=True)):
        circuit.add(name, block, out=f"vin{side}", sample=f"select_{side}{channel}", **{"in": net})
    return [Column(names), Channel(tracks=len(names))]


def _logic_sides(logic: Circuit, plan: SarPlan, digital: tuple[str, ...]) -> dict[str, Edge]:
    """Each logic pin's edge: controls under their side's switches, timing between, the user's pins below."""
    p, n = ([s.control for s in plan.cdac.switches[side] if s.control in logic.pins] for side in SIDES)
    selects = Ports(plan.dac, plan.features).selects
    p, n = (
        [pin for pin in selects if pin.startswith(f"select_{side}")] + own
        for side, own in zip(SIDES, (p, n), strict=True)
    )
    timing = [pin for pin in logic.pins if pin not in (*p, *n, *digital, *logic.rails)]
    sides: dict[str, Edge] = dict.fromkeys((*p, *timing, *reversed(n)), "top")
    return sides | dict.fromkeys([pin for pin in ("osc", "run", *digital) if pin in logic.pins], "bottom")

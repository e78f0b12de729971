"""From an R-2R converter's sizes and parasitics to its prediction."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import SIDES
from adcsmith.blocks.cdac.unit import KT
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Source
from adcsmith.kinds.r2r.model import Ladder, LadderConverter, LadderDies, LadderSpread, Pickup, Slice
from adcsmith.kinds.r2r.sizing import CLOCKS, SAMPLING_UNITS, LadderPlan
from adcsmith.kinds.sar.spec import Spec
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.linearity import inl, linearity, step_size
from adcsmith.model.monte_carlo import Limits, monte_carlo
from adcsmith.model.prediction import FIGURE_KEYS, DacCapacitor, Energy, Linearity, Prediction
from adcsmith.sizing.fets import fet_table, width_um
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.comparator.time_domain import LOAD
from adcsmith_cells.circuits.ladder import DIVIDER_FINGERS, aux_net, ladder_net, ladder_switches
from adcsmith_cells.circuits.rc_timer import rc_timer
from adcsmith_cells.circuits.sampler import BOOSTER_LEVEL
from adcsmith_cells.netlist import Fet

# Assumed: the noise of an amplifier that is closed on its capacitor, in kT/C; and a pair's, in 4kT/gm.
_ZEROING_NOISE, _PAIR_NOISE = 1.5, 1.6
_RECOVERY_TURNS = 6.5


def expected_parasitics(plan: LadderPlan, wires: bool = True) -> Parasitics:
    unit_f, fits = plan.unit.capacitance(plan.process), plan.process.fits
    farads: dict[tuple[str, str], float] = {}
    for side in SIDES:
        for name in plan.slices:
            top = f"{name}_{side}"
            farads |= {
                (top, f"plate_{side}"): SAMPLING_UNITS * unit_f,
                (top, "vss"): fits.ladder_top_wire_f * wires,
            }
            farads[top, aux_net(name, side)] = unit_f
        farads[f"aux_{side}", "vss"] = plan.farads(plan.divider[0]) + fits.divider_wire_f
        farads[f"divider_{side}/store", "vss"] = plan.farads(plan.divider[1]) + fits.divider_store_wire_f
    return Parasitics({(min(pair), max(pair)): value for pair, value in farads.items()})


def ideal_ladder(plan: LadderPlan) -> LadderConverter:
    bits, ohms = plan.ladder.bits, plan.ladder.unit(0).ohms(plan.process)
    ladder = Ladder(np.full(bits + 1, 2 * ohms), np.full(bits - 1, ohms), np.zeros(1), np.zeros(1))
    slices = tuple(_slice(plan, name, expected_parasitics(plan, wires=False)) for name in plan.slices)
    return LadderConverter(plan.resolution, plan.supply_v, (ladder, ladder), slices)


def nominal_ladder(plan: LadderPlan, parasitics: Parasitics, corner: Corner = TYPICAL) -> LadderConverter:
    size, process, scale = plan.ladder, plan.process, Scaling(plan.process, plan.supply_v, corner)
    ohms = size.unit(0).ohms(process) * scale.at("timer", "resistor")
    tags, fingers = ["_end", *map(str, range(size.bits))], np.array([size.fingers[0], *size.fingers])

    def ladder(side: str) -> Ladder:
        def wires(*nets: str) -> np.ndarray:
            inner = (ladder_net(net, side) for net in nets)
            return scale.wires * np.array([parasitics.ohms.get(net, 0.0) for net in inner])

        drives = wires(*(f"drive{tag}" for tag in tags))
        low, high = (
            scale.at(f"ladder_switch:{size.switches}", f"{kind}_ohm") / fingers + drives for kind in "np"
        )
        legs = 2 * ohms + wires(*(f"knee{tag}" for tag in tags))
        return Ladder(legs, ohms + wires(*size.taps[1:]), low, high, process.resistor.per_volt)

    reference_ohm = sum(
        scale.wires * parasitics.ohms.get(pin, 0.0) + parasitics.pads.get(pin, (0.0, 0.0))[0]
        for pin in ("vrefp", "vrefn")
    )
    return LadderConverter(
        plan.resolution,
        plan.supply_v,
        (ladder("p"), ladder("n")),
        tuple(_slice(plan, name, parasitics) for name in plan.slices),
        (_kept(plan, "p", parasitics), _kept(plan, "n", parasitics))
        if plan.bits_per_step == 2
        else (0.0, 0.0),
        reference_ohm,
        _pickup(plan, parasitics) if plan.bits_per_step == 2 else None,
    )


def _top_f(plan: LadderPlan, top: str, parasitics: Parasitics) -> float:
    return parasitics.total(top) + plan.comparator.input_f


def _slice(plan: LadderPlan, name: str, parasitics: Parasitics) -> Slice:
    def share(net: str) -> float:
        p, n = (
            parasitics.between(f"{name}_{s}", net) / _top_f(plan, f"{name}_{s}", parasitics) for s in SIDES
        )
        return p - n

    # Each net's step since the sample was taken, in supplies.
    moves = {"boost": -1.4, "sample": -1, "sample_bottom": -1, "connect": 1}
    kick_v = plan.supply_v * sum(move * share(net) for net, move in moves.items())
    return Slice(
        (share("plate_p"), share("plate_n")),
        (share("aux_p"), share("aux_n")),
        (kick_v + plan.supply_v * share("go"), kick_v + plan.supply_v * share("compare")),
    )


def _pickup(plan: LadderPlan, parasitics: Parasitics) -> Pickup:
    bits, by_code, priming = plan.ladder.bits, [], []
    codes = np.arange(2**bits)
    levels = {f"bit{bit}": codes >> bit & 1 for bit in range(bits)}
    levels |= {f"{net}_n": -level for net, level in levels.items()}
    levels |= {
        f"{net}_{s}": sign * codes / 2**bits for net in ("plate", "dac") for s, sign in (("p", 1), ("n", -1))
    }
    for side, (flavour, finger), sign in zip(
        SIDES, ladder_switches(plan.process)["regular"][::-1], (1, -1), strict=True
    ):
        near = parasitics.around(f"aux_{side}")
        volts_per_f = plan.supply_v / (sum(near.values()) + parasitics.total(f"divider_{side}/store"))
        by_code.append(volts_per_f * sum(near.get(net, 0.0) * level for net, level in levels.items()))
        # The switch gives half of its gate's charge to each end.
        gate_f = width_um(finger) * float(fet_table(flavour, plan.supply_v, plan.process)["gate_f_per_um"])
        priming.append(volts_per_f * (near.get("prime_n", 0.0) - near.get("prime", 0.0) + sign * gate_f / 2))
    return Pickup(np.array(by_code), np.array(priming))


def _kept(plan: LadderPlan, side: str, parasitics: Parasitics) -> float:
    """The share of its voltage that a divider keeps in a step.

    A unit on a floating top plate counts for less than its own capacitance.
    """
    aux, store = f"aux_{side}", f"divider_{side}/store"
    tops = [f"{name}_{each}" for name in plan.slices for each in SIDES]
    one_f = parasitics.total(aux) - sum(
        parasitics.between(aux, t) ** 2 / _top_f(plan, t, parasitics) for t in tops
    )
    near, far = (
        width_um(finger) * float(fet_table(flavour[0], plan.supply_v, plan.process)["drain_f_per_um"])
        for flavour, finger in ladder_switches(plan.process)[plan.ladder.switches][
            :: 1 if side == "p" else -1
        ]
    )
    # The capacitance between the two dividers counts twice, as they move opposite ways.
    one_f += far + near * DIVIDER_FINGERS + parasitics.between("aux_p", "aux_n")
    return float(one_f / (one_f + parasitics.total(store) + 2 * near * DIVIDER_FINGERS))


def ladder_spread(plan: LadderPlan, converter: LadderConverter, parasitics: Parasitics) -> LadderSpread:
    size, process, table = plan.ladder, plan.process, plan.comparator.table
    strip_um2 = process.resistor.width * size.length * 1e-6
    units = process.resistor.mismatch_um / np.sqrt([strip_um2 * size.strips(bit) for bit in range(size.bits)])
    unit_sigma = process.mim.mismatch_um / (plan.unit.width * plan.unit.length * 1e-6) ** 0.5
    gain, own_gain = converter.slices[0].gain, float(table["gain"] / table["passed"])
    # The pair's noise is in the band of its load, which its recovery shows.
    pair = _PAIR_NOISE * KT * LOAD.ohms(process) / own_gain * _RECOVERY_TURNS / float(table["recovery_s"])
    power = pair + 2 * _ZEROING_NOISE * KT / _top_f(plan, "top_p", parasitics)
    return LadderSpread(
        units,
        unit_sigma * ((1 + 1 / SAMPLING_UNITS) / 2) ** 0.5,
        float(table["sigma_v"] * table["passed"]) / gain,
        float(table["edge_correlation"]),
        power**0.5 / gain,
    )


def ladder_j(plan: LadderPlan, converter: LadderConverter) -> np.ndarray:
    """The energy of the ladders' static current while awake, by code."""
    awake_s = plan.converting_s(Scaling(plan.process, plan.supply_v, TYPICAL))
    return plan.supply_v * awake_s * converter.mean_amperes()


def _energy(
    plan: LadderPlan, converter: LadderConverter, digital: LogicFigures, parasitics: Parasitics
) -> Energy:
    process, volts, table = plan.process, plan.supply_v, plan.comparator.table
    scale, edges = Scaling(process, volts, TYPICAL), plan.steps + plan.steps % 2
    # Each ladder goes from its rail to mid-scale, then about a quarter of that again.
    charged_f = 0.6 * plan.dac.capacitance_f
    charged_f += sum(parasitics.total(f"aux_{side}") for side in SIDES) * (plan.bits_per_step - 1)
    amplifying_j = volts * float(table["awake_a"]) * (1 / plan.clock_hz + plan.converting_s(scale))
    bootstraps = [plan.sampler] * 4 + [plan.booster]
    switches_j = sum(float(each.table["energy_j"]) for each in bootstraps)
    switches_j += volts**2 / sum(each.ohms(process) for each in BOOSTER_LEVEL) / plan.clock_hz
    timers_j = sum(map(plan.farads, plan.timers)) * volts**2
    timers_j += volts * scale.at("timer", "waiting_a") * float(plan.waits_s(scale).sum())
    asleep_a = sum(
        (sum(plan.ladder.fingers) + 1) * scale.at(f"ladder_switch:{plan.ladder.switches}", f"{kind}_off_a")
        for kind in "np"
    )
    # Of the comparators' and timers' gates, half have their leaky p transistor off.
    blocks = [plan.comparator.schematic("")] * len(plan.slices)
    blocks += [rc_timer(process, each, "") for each in plan.timers]
    flavour, finger = ladder_switches(process)["low"][1]
    leaky = [
        each.size.width / finger.width
        for block in blocks
        for each in block.devices
        if isinstance(each, Fet) and (each.model, each.size.length) == (process.fets[flavour], finger.length)
    ]
    asleep_a += sum(leaky) / 2 * scale.at("ladder_switch:low", "p_off_a")
    return Energy(
        dac=float(ladder_j(plan, converter).mean()) + charged_f * volts**2,
        comparator=len(plan.slices) * (amplifying_j + edges * float(table["edge_j"])),
        switches=switches_j + parasitics.total("boost") * 1.5 * volts**2,
        logic=digital.energy_j + edges / 2 * timers_j,
        static=(digital.leakage_w + volts * asleep_a) * CLOCKS / plan.clock_hz,
    )


def ladder_linearity(converter: LadderConverter) -> Linearity:
    return linearity(converter.edges, 2 * converter.reference_v / 2**converter.resolution, 0.0)


def predict_ladder(
    spec: Spec, plan: LadderPlan, digital: LogicFigures | None, extracted: Parasitics | None
) -> tuple[Prediction, LadderConverter, LadderSpread]:
    """The prediction, with its model and sigmas. Without `digital`, those of an ideal converter."""
    parasitics = extracted or expected_parasitics(plan)
    converter = nominal_ladder(plan, parasitics) if digital else ideal_ladder(plan)
    spread = LadderSpread(np.zeros(plan.ladder.bits))
    energy = Energy(float(ladder_j(plan, converter).mean()), 0.0, 0.0, 0.0, 0.0)
    if digital:
        spread, energy = (
            ladder_spread(plan, converter, parasitics),
            _energy(plan, converter, digital, parasitics),
        )
    limits = Limits(spec.targets.enob, spec.targets.inl, spec.targets.dnl)
    dies, dynamic = monte_carlo(LadderDies(converter, spread, spec.seed), limits, spec.sample_rate)
    edges, static = converter.edges, ladder_linearity(converter)
    lsb_v = float(step_size(edges)[0])

    def added_lsb(only: LadderSpread) -> float:
        batch = LadderDies(converter, only, spec.seed)
        return float(np.std(inl(batch.transitions(batch.thresholds(slice(0, 64)))) - static.inl_lsb))

    source: Source = "estimated" if digital else "assumed"
    sources: Mapping[str, Source] = dict.fromkeys(FIGURE_KEYS, source) | {
        "dac": "extracted" if extracted else source
    }
    prediction = Prediction(
        resolution=spec.resolution,
        sample_rate_hz=spec.sample_rate,
        capacitors=tuple(
            DacCapacitor(top, bottom, units, parasitics.between(top, bottom))
            for side in SIDES
            for name in plan.slices
            for top in [f"{name}_{side}"]
            for bottom, units in ((f"plate_{side}", SAMPLING_UNITS), (aux_net(name, side), 1))
            if bottom != "vss"
        ),
        linearity=static,
        dynamic=dynamic,
        monte_carlo=dies,
        dac_energy_cv2=0.0,
        energy=energy,
        input_range_v=(float(edges[0]) - lsb_v, float(edges[-1]) + lsb_v),
        sources=sources,
        error_lsb={
            "quantisation": 12**-0.5,
            "comparator_noise": spread.noise_v / lsb_v,
            "comparator_offset": added_lsb(replace(spread, units=0 * spread.units, aux=0.0)),
            "mismatch": added_lsb(replace(spread, offset_v=0.0)),
            "parasitics": float(static.inl_lsb.std()),
        },
    )
    return prediction, converter, spread

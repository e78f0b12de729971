"""From a dual-slope converter's sizes and parasitics to its prediction."""

import numpy as np

from adcsmith.core.corner import BOLTZMANN, ROOM_KELVIN
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Source
from adcsmith.kinds.dual_slope.model import Slope, SlopeDies
from adcsmith.kinds.dual_slope.sizing import SWING, SlopePlan, switch_ohm, unsettled_clocks
from adcsmith.kinds.dual_slope.spec import DualSlopeSpec
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.linearity import linearity, step_size
from adcsmith.model.monte_carlo import Limits, monte_carlo
from adcsmith.model.prediction import FIGURE_KEYS, Energy, Prediction
from adcsmith_cells.process.model import Process

# Each control's step between the end of the reset and the zero crossing, in supplies.
_CONTROL_STEPS = {"short": -1, "short_n": 1, "flow": 1, "flow_n": -1}


def ideal_slope(plan: SlopePlan) -> Slope:
    ends = np.array([-1.0, 1.0])
    return Slope(plan.phases, 1 / plan.clock_hz, plan.supply_v, 1.0, 1e12, ends, np.ones(2), (1.0, 1.0))


def nominal_slope(plan: SlopePlan, process: Process, parasitics: Parasitics | None) -> Slope:
    size, supply_v, amplifier, period_s = (
        plan.integrator,
        plan.supply_v,
        plan.amplifier.estimate,
        1 / plan.clock_hz,
    )
    ohms, farads = size.resistor.ohms(process), size.plates * size.plate.capacitance(process)
    pair = next(n for n, fet in enumerate(amplifier.nodal.fets) if fet.name == "input_l")
    gm, finger = float(amplifier.nodal.gm[pair]), amplifier.nodal.fets[pair].size
    sum_f, injected_c = process.fits.summing_wire_f, 0.0
    if parasitics is not None:
        farads = parasitics.between("sum", "ramp")
        sum_f = parasitics.total("sum") - farads
        injected_c = supply_v * sum(
            step * parasitics.between("sum", net) for net, step in _CONTROL_STEPS.items()
        )
    sum_f += process.fits.gate_f_per_um2 * (
        plan.comparator.gate_um2 + finger.width * finger.length * finger.fingers * 1e-6
    )

    volts = np.linspace(0, supply_v, 37)
    by_n, by_p = switch_ohm(size.source, volts, supply_v, process)
    steering = 1 / sum(
        1 / each[len(volts) // 2] for each in switch_ohm(size.steering, volts, supply_v, process)
    )
    fixed = ohms * (1 + process.resistor.per_volt * (volts + supply_v / 2) / 2) + steering + 1 / gm
    aperture_s = float(plan.comparator.table["amplifying_s"][-1])
    return Slope(
        plan.phases,
        period_s,
        supply_v,
        farads,
        gain=10 ** (amplifier.figures["gain_db"] / 20),
        inputs_v=volts - supply_v / 2,
        path_ohm=fixed + 1 / (1 / by_n + 1 / by_p),
        reference_ohm=(float(fixed[0] + by_n[0]), float(fixed[-1] + by_p[-1])),
        amplifier_offset_v=amplifier.figures["offset_v"],
        injected_c=injected_c,
        late_s=sum_f / gm - aperture_s,
        unsettled=unsettled_clocks(ohms, plan.phases, period_s, process),
    )


def noise_v(plan: SlopePlan, process: Process) -> float:
    """The input noise: the resistor's and the amplifier's over both slopes, kT/C, and the comparator's."""
    size, kt, slope_s = plan.integrator, BOLTZMANN * ROOM_KELVIN, plan.phases.slope / plan.clock_hz
    on_ramp = kt / (size.plates * size.plate.capacitance(process))
    on_ramp += float(plan.comparator.table["noise_v"][-1]) ** 2
    amplifier_v = plan.amplifier.estimate.response.rms_noise_v((0.1, 0.5 / slope_s))
    return float(
        np.sqrt(
            3 * kt * size.resistor.ohms(process) / slope_s + 2 * amplifier_v**2 + on_ramp / (2 * SWING) ** 2
        )
    )


def predict_slope(
    spec: DualSlopeSpec,
    plan: SlopePlan,
    digital: LogicFigures | None,
    process: Process,
    parasitics: Parasitics | None,
) -> Prediction:
    """The converter's prediction. Without `digital`, that of an ideal converter."""
    table, supply_v, rate_hz = (
        plan.comparator.table,
        plan.supply_v,
        spec.sample_rate,
    )
    slope, sigmas_v, noise, energy = ideal_slope(plan), (0.0, 0.0), 0.0, Energy(0.0, 0.0, 0.0, 0.0, 0.0)
    if digital:
        slope, noise = nominal_slope(plan, process, parasitics), noise_v(plan, process)
        latch_v = float(np.linalg.norm([table[f"{pair}_sigma_v"][-1] for pair in ("input", "latch", "load")]))
        sigmas_v = (plan.amplifier.estimate.figures["offset_sigma_v"], latch_v)
        # For half of each conversion a reference is on the resistor, and either one sends its current
        # through half the supply.
        resistor_w = (supply_v / 2) ** 2 / plan.integrator.resistor.ohms(process) / 2
        static_w = plan.amplifier.estimate.figures["power_w"] + digital.leakage_w
        energy = Energy(
            resistor_w / rate_hz,
            plan.phases.clocks * float(table["energy_j"][-1]),
            0.0,
            digital.energy_j,
            static_w / rate_hz,
        )
    limits = Limits(spec.targets.enob, spec.targets.inl, spec.targets.dnl)
    spread, dynamic = monte_carlo(SlopeDies(slope, sigmas_v, noise, spec.seed), limits, rate_hz)
    edges = slope.transitions()
    lsb_v, static = float(step_size(edges)[0]), linearity(edges, supply_v / 2**spec.resolution, supply_v / 2)
    source: Source = "estimated" if digital else "assumed"
    return Prediction(
        resolution=spec.resolution,
        sample_rate_hz=rate_hz,
        capacitors=(),
        linearity=static,
        dynamic=dynamic,
        monte_carlo=spread,
        dac_energy_cv2=0.0,
        energy=energy,
        input_range_v=(float(edges[0]) - lsb_v, float(edges[-1]) + lsb_v),
        sources=dict.fromkeys(FIGURE_KEYS, source),
        error_lsb={
            "quantisation": 12**-0.5,
            "sampling_noise": noise / lsb_v,
            "parasitics": float(static.inl_lsb.std()),
        },
    )

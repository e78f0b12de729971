"""From a sized plan, with or without its layout, to the prediction."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from adcsmith.blocks.cdac.estimate import exact_parasitics
from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.cdac.weights import switched_capacitors
from adcsmith.core.corner import ROOM_KELVIN, TYPICAL
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Source
from adcsmith.kinds.sar.model.analog import AnalogFigures, analog_figures
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.kinds.sar.model.dies import Dies, Mismatch
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.sampling import droop_per_s, tracking_taus_s
from adcsmith.kinds.sar.spec import Spec
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.linearity import step_size
from adcsmith.model.monte_carlo import Limits, monte_carlo
from adcsmith.model.prediction import Energy, Prediction
from adcsmith_cells.netlist import MimUnit
from adcsmith_cells.process.model import Process

_REPORTED = (
    *("dac.capacitors", "linearity", "input_range_v", "dynamic", "monte_carlo", "dac_energy_cv2"),
    *(f"energy_j.{block}" for block in ("dac", "comparator", "switches", "logic", "static", "total")),
    *("power_w", "power_down_w", "walden_j", "error_lsb"),
)


def predict_sar(
    spec: Spec,
    plan: SarPlan,
    digital: LogicFigures,
    process: Process,
    parasitics: Parasitics | None = None,
    nominal: Converter | None = None,
) -> Prediction:
    """The prediction from the extracted `parasitics`, or before layout from an estimate of them.

    `nominal` is their `nominal_converter`, if the caller has made it already.
    """
    analog = analog_figures(plan, process, parasitics)
    converter = nominal or _converter(plan, process, parasitics, analog)
    energy = Energy(
        dac=sum(converter.reference_energy()),
        comparator=sum(analog.comparator_energy_j),
        switches=analog.switches_energy_j,
        logic=digital.energy_j + analog.clock_energy_j,
        static=(analog.static_power_w + digital.leakage_w) / spec.sample_rate,
    )
    mismatch = mismatch_of(plan, converter)
    sources = _sources(plan, analog, "estimated" if parasitics is None else "extracted")
    prediction = _prediction(spec, converter, mismatch, energy, sources)
    if isinstance(plan.unit, MimUnit) and spec.dac.mismatch is None:
        ratio = process.mim.worse_mismatch_um / process.mim.mismatch_um
        dies = Dies(
            converter,
            replace(mismatch, sigma=mismatch.sigma * ratio),
            spec.seed,
            sample_rate_hz=spec.sample_rate,
        )
        return replace(prediction, older_monte_carlo=monte_carlo(dies, limits_of(spec), spec.sample_rate)[0])
    return prediction


def predict_ideal(spec: Spec, plan: SarPlan, process: Process) -> Prediction:
    """The prediction with exact weights and no strays, noise or mismatch. Only the DAC takes energy."""
    unit_f = plan.unit.capacitance(process)
    converter = ideal_converter(plan, process)
    energy = Energy(sum(converter.reference_energy()), 0.0, 0.0, 0.0, 0.0)
    sources: dict[str, Source] = dict.fromkeys(_REPORTED, "assumed")
    return _prediction(spec, converter, Mismatch(unit_f, 0.0), energy, sources)


def ideal_converter(plan: SarPlan, process: Process) -> Converter:
    return Converter(plan.dac, exact_parasitics(plan.dac, plan.unit.capacitance(process)), plan.supply_v)


def nominal_converter(plan: SarPlan, process: Process, parasitics: Parasitics | None = None) -> Converter:
    """The model that `predict_sar` uses; its `codes` are the nominal die's, without noise."""
    return _converter(plan, process, parasitics, analog_figures(plan, process, parasitics))


def _converter(
    plan: SarPlan, process: Process, parasitics: Parasitics | None, analog: AnalogFigures
) -> Converter:
    parasitics = plan.cdac.expected_parasitics() if parasitics is None else parasitics
    switched_capacitors(plan.dac.plates, parasitics)
    tops = dict.fromkeys(("top_p", "top_n"), analog.top_capacitance_f)
    droop, steps = droop_per_s(plan, TYPICAL, parasitics), plan.dac.steps
    devices = Devices(
        kelvin=ROOM_KELVIN,
        loads_f={**analog.bottom_capacitance_f, **tops},
        # The transistors' charge alone: that of the wires is in the matrix already.
        sampled_charge_c=analog_figures(plan, process).sampled_charge_c,
        noise_v=analog.comparator_noise_v,
        offset_v=analog.comparator_offset_v,
        offset_mismatch_v=analog.comparator_mismatch_v,
        kick_c=analog.comparator_kick_c,
        amplifying_s=analog.comparator_amplifying_s,
        plate_tau_s=plan.cdac.plate_taus_s(TYPICAL, parasitics),
        settle_s=plan.settle_s,
        droop=tuple(droop * plan.hold_s * (step + 1) / steps for step in range(steps)),
        tracking_tau_s=tuple(tracking_taus_s(plan, TYPICAL, parasitics).tolist()),
        hold_s=plan.hold_s,
        features=plan.features,
        pump=(plan.cdac.input_driver or plan.sampler).pump,
    )
    return Converter(plan.dac, parasitics, plan.supply_v, devices)


def _prediction(
    spec: Spec, converter: Converter, mismatch: Mismatch, energy: Energy, sources: Mapping[str, Source]
) -> Prediction:
    dac, dies = converter.dac, Dies(converter, mismatch, spec.seed, sample_rate_hz=spec.sample_rate)
    spread, dynamic = monte_carlo(dies, limits_of(spec), spec.sample_rate)
    edges = converter.transitions(converter.nominal)[0]
    static = converter.linearity()
    (sampled_v, deciding_v), lsb_v = converter.noise_v(), float(step_size(edges)[0])
    errors = {
        "quantisation": 12**-0.5,
        "sampling_noise": sampled_v / lsb_v,
        "comparator_noise": float(deciding_v[-1]) / lsb_v,
        "mismatch": dies.mismatch_lsb(),
        "parasitics": float(static.inl_lsb.std()),
    }
    return Prediction(
        resolution=dac.resolution,
        sample_rate_hz=spec.sample_rate,
        capacitors=switched_capacitors(dac.plates, converter.parasitics),
        linearity=static,
        dynamic=dynamic,
        monte_carlo=spread,
        dac_energy_cv2=_switching_energy_cv2(dac),
        energy=energy,
        input_range_v=converter.input_range(),
        sources=sources,
        error_lsb={cause: round(lsb, 9) for cause, lsb in errors.items()},
        offset_sigma_v=converter.offset_sigma_v(),
    )


@lru_cache
def _switching_energy_cv2(dac: Dac) -> float:
    return Converter(dac, exact_parasitics(dac, 1.0), 1.0).reference_energy()[0]


def mismatch_of(plan: SarPlan, converter: Converter) -> Mismatch:
    """The mismatch of the mean unit as extracted, which need not be the planned one."""
    capacitors = switched_capacitors(plan.dac.plates, converter.parasitics)
    unit_f = sum(each.capacitance_f for each in capacitors) / sum(each.units for each in capacitors)
    return Mismatch(unit_f, plan.cdac.unit_sigma)


def limits_of(spec: Spec) -> Limits:
    return Limits(spec.targets.enob, spec.targets.inl, spec.targets.dnl)


def _sources(plan: SarPlan, analog: AnalogFigures, capacitance: Source) -> dict[str, Source]:
    """Each figure's source: that of its dominant cause, or `estimated` if it mixes several."""
    mismatch: Source = "estimated" if isinstance(plan.unit, MimUnit) else "assumed"
    sources: dict[str, Source] = dict.fromkeys(_REPORTED, "estimated")
    return sources | {
        **dict.fromkeys(("dac.capacitors", "linearity", "input_range_v", "energy_j.dac"), capacitance),
        "monte_carlo": mismatch,
        "energy_j.comparator": analog.sources["comparator_energy_j"],
        "energy_j.switches": analog.sources["switches_energy_j"],
        "mismatch": mismatch,
        "comparator_noise": analog.sources["comparator_noise_v"],
    }

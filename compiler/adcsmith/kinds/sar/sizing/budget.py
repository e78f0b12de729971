"""The error budget of each part of a converter."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from adcsmith.blocks.cdac.needs import DacNeeds
from adcsmith.blocks.cdac.schemes.search import search_steps
from adcsmith.core.corner import ROOM_KELVIN, ZERO_KELVIN, Span
from adcsmith.kinds.sar.spec import Spec

_DEFAULT_LOSS_BITS, _LEAST_LOSS_BITS = 0.5, 0.1
_DEFAULT_SIGMAS, _MOST_SIGMAS = 3.0, 4.5
# Shares of the error power that the wanted ENOB leaves beside quantisation.
_SAMPLING_SHARE, _COMPARATOR_SHARE, _MISMATCH_SHARE = 0.25, 0.40, 0.35
# The mean square of a binary array's INL over the variance of its worst DNL, gain error taken out.
_INL_POWER_PER_DNL = 0.25
# The share of the input that reaches the comparator past the top plates' strays, in our 10-bit layouts.
_TOP_PLATE_GAIN = 0.85
_MISMATCH_DNL_SHARE = 0.8  # where a yield must hold at the corners, which add DNL of their own
# The DNL sigma, from drift and mismatch together, with which 99 % of dies keep every code beside the
# layout's own DNL; and the least of it that is worth buying with a larger unit.
_CODES_SIGMA_LSB, _LEAST_MISMATCH_SIGMA_LSB = 0.345, 0.16


@dataclass(frozen=True)
class Budget:
    """The error limits, each one sigma except the last two. `drift_v` is the offset's change by the end."""

    lsb_v: float
    sampling_noise_v: float
    comparator_noise_v: float
    dnl_sigma_lsb: float
    drift_v: float
    offset_v: float
    inl_lsb: float
    gain_error: float


def error_budget(spec: Spec, noise_scale: float = 1.0, span: Span | None = None) -> Budget:
    """The budget. Over a `span`, an ENOB target must hold with the kT/C of its hottest and lowest end."""
    targets = spec.targets
    lsb_v = (2 if spec.differential else 1) * spec.supply / 2**spec.resolution
    loss_bits = _DEFAULT_LOSS_BITS
    if targets.enob is not None:
        loss_bits = min(loss_bits, max(spec.resolution - targets.enob, _LEAST_LOSS_BITS))
    power = (4**loss_bits - 1) / 12
    sigmas = _DEFAULT_SIGMAS
    if targets.yield_ is not None:
        # A die has several transitions nearly as bad as the worst, so each gets a quarter of the rejects.
        rejects = max((1 - targets.yield_) / 4, 1e-12)
        sigmas = min(max(sigmas, NormalDist().inv_cdf(1 - rejects / 2)), _MOST_SIGMAS)
    limit_lsb = min((limit for limit in (targets.dnl, targets.inl) if limit is not None), default=1.0)
    for_enob = (power * _MISMATCH_SHARE / _INL_POWER_PER_DNL) ** 0.5
    # Redundancy corrects an early decision that is wrong by as much as it takes out of the first step.
    corrected_lsb = 2 ** (spec.resolution - 2) - search_steps(spec.resolution, spec.redundancy)[0].size
    drift_lsb = max(1.0 if targets.yield_ is None else limit_lsb, corrected_lsb / 2)
    for_mismatch_lsb = limit_lsb * (_MISMATCH_DNL_SHARE if span and targets.yield_ else 1.0)
    derated = 1.0
    if span and targets.enob is not None:
        derated = span.supply_shares[0] * (ROOM_KELVIN / (span.celsius[1] + ZERO_KELVIN)) ** 0.5
    return Budget(
        lsb_v=lsb_v,
        sampling_noise_v=derated * lsb_v * (power * _SAMPLING_SHARE) ** 0.5,
        comparator_noise_v=noise_scale * lsb_v * (power * _COMPARATOR_SHARE) ** 0.5,
        dnl_sigma_lsb=min(for_mismatch_lsb / sigmas, for_enob),
        drift_v=noise_scale * _TOP_PLATE_GAIN * lsb_v * drift_lsb / sigmas,
        offset_v=noise_scale * _TOP_PLATE_GAIN * (targets.offset or math.inf),
        inl_lsb=0.5 * min(targets.inl or 1.0, 1.0, (12 * power) ** 0.5),
        gain_error=targets.gain_error or math.inf,
    )


def mismatch_beside_drift_lsb(spec: Spec, budget: Budget, drift_v: float) -> float:
    """The DNL sigma that the comparator's drift leaves for mismatch. It is infinite where no unit helps."""
    drift_lsb = drift_v / (_TOP_PLATE_GAIN * budget.lsb_v)
    if spec.redundancy or not 0 < drift_lsb < _CODES_SIGMA_LSB:
        return math.inf
    return max(math.sqrt(_CODES_SIGMA_LSB**2 - drift_lsb**2), _LEAST_MISMATCH_SIGMA_LSB)


def dac_needs(spec: Spec, budget: Budget) -> DacNeeds:
    return DacNeeds(
        spec.switching,
        spec.resolution,
        spec.differential,
        spec.redundancy,
        spec.tracked_bits,
        **spec.dac.model_dump(),
        sampling_noise_v=budget.sampling_noise_v,
        dnl_sigma_lsb=budget.dnl_sigma_lsb,
    )

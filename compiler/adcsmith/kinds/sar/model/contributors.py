"""The INL contributors: which parasitics cause INL, and how much each."""

import numpy as np

from adcsmith.design.assessment import Contributor
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.model.linearity import inl

SHOWN = 8
_CANDIDATES = 32
_LEAST_LSB = 0.002


def inl_contributors(converter: Converter) -> list[Contributor]:
    """The INL contributors, the worst first.

    Each is the change in INL when that capacitance alone is ideal.
    """
    dac, parasitics = converter.dac, converter.parasitics
    plates = [plate for plate in dac.plates if plate.switched]
    # The median, so that one bad capacitor does not make all the others look wrong.
    each_f = [parasitics.between(plate.top, plate.bottom) / plate.units for plate in plates]
    unit_f = float(np.median(each_f))
    meant = {(plate.top, plate.bottom): plate.units * unit_f for plate in plates}
    for bridge in dac.bridges:
        rest_f = parasitics.total(bridge.sub) - parasitics.between(bridge.top, bridge.sub)
        meant[bridge.top, bridge.sub] = (rest_f + converter.devices.loads_f.get(bridge.sub, 0.0)) / (
            bridge.ratio - 1
        )
    excess = {pair: parasitics.between(*pair) - farads for pair, farads in meant.items()}
    for top in converter.network.floating:
        excess |= {
            (top, net): farads
            for net, farads in parasitics.around(top).items()
            if net in converter.moving and (top, net) not in meant
        }
    pairs = sorted(excess, key=lambda pair: -abs(excess[pair]))[:_CANDIDATES]

    nominal = inl(converter.transitions(converter.nominal))
    found = []
    for pair in pairs:
        corrected = converter.thresholds(converter.network.with_dies({pair: np.array([-excess[pair]])}))
        lsb = float(np.abs(inl(converter.transitions(corrected)) - nominal).max())
        found.append(Contributor(pair, excess[pair], round(lsb, 6)))
    return sorted((each for each in found if each.inl_lsb > _LEAST_LSB), key=lambda each: -each.inl_lsb)[
        :SHOWN
    ]

"""Parasitics from a traced layout. docs/extraction.md describes the method."""

from collections.abc import Collection

from adcsmith.core.parasitics import Parasitics
from adcsmith.extract.capacitance import extract_capacitance
from adcsmith.extract.floating import eliminate, floating_nets
from adcsmith.extract.netlist import pex_netlist
from adcsmith.extract.positions import unit_moments
from adcsmith.extract.resistance import extract_resistance, lead_resistance
from adcsmith.verification.connectivity import Traced

__all__ = ["extract", "extract_capacitance", "pex_netlist"]


def extract(traced: Traced, supplies: Collection[str], at_resistors: Collection[str] = ()) -> Parasitics:
    """Capacitance, the places of the units, and the resistance of their plates and of the nets named."""
    floating = floating_nets(traced)
    farads = eliminate(extract_capacitance(traced, rough=floating).farads, floating)
    ohms = extract_resistance(traced, supplies) | {net: lead_resistance(traced, net) for net in at_resistors}
    return Parasitics(farads, ohms, unit_moments(traced))

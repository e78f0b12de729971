"""All that this package and the benchmarks import from adcsmith beyond its public API."""

from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.model.search import search
from adcsmith.runtime import evidence as store
from adcsmith.runtime.evidence import digest
from adcsmith.runtime.programs import find_program
from adcsmith.simulation.bench import Interface, conversion_deck, read_conversions
from adcsmith.simulation.bench_deck import require_time_points
from adcsmith.simulation.ngspice import ngspice_inputs, run_ngspice
from adcsmith.verification.shuttle import deck_inputs, run_deck
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.netlist import MimUnit, MomUnit

__all__ = [
    "Interface",
    "MimUnit",
    "MomUnit",
    "capacitor_array",
    "conversion_deck",
    "deck_inputs",
    "digest",
    "find_program",
    "lay_out",
    "ngspice_inputs",
    "nominal_converter",
    "plan_sar",
    "read_conversions",
    "require_time_points",
    "run_deck",
    "run_ngspice",
    "search",
    "store",
    "write_gds",
]

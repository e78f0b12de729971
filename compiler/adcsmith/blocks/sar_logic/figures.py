"""The SAR controller's energy and timing, from simulating its gates through a run of conversions."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from statistics import fmean

from adcsmith.blocks.cdac.schemes.dac import Dac
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.exercise import Exercise, random_codes
from adcsmith.blocks.sar_logic.features import PLAIN, Features
from adcsmith.core.parasitics import Parasitics
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.tracking import QUIET_RUN
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import Process

CONVERSIONS, FEWEST_CONVERSIONS = 64, 8


def logic_figures(
    circuit: Circuit,
    dac: Dac,
    loads_f: Mapping[str, float],
    process: Process,
    supply_v: float,
    parasitics: Parasitics | None = None,
    codes: Sequence[int] | None = None,
    features: Features = PLAIN,
) -> LogicFigures:
    """Figures over `codes`, converted back to back after a code of 0; by default, over random ones."""
    logic = Exercise(circuit, Ports(dac, features), loads_f, process, supply_v, parasitics)
    # A long divider makes each conversion slow to simulate, and the codes matter little beside it.
    count = max(FEWEST_CONVERSIONS, CONVERSIONS >> max(features.divider_stages - 4, 0))
    energy_j = logic.run(random_codes(dac, count) if codes is None else codes)
    still, reduced = [], []
    # Alternating bits, which stay clear of the all-zeros and all-ones guard.
    for code in (2**dac.resolution // 3, 2 * 2**dac.resolution // 3):
        logic.run([code])
        still.append(logic.run([code]))
        logic.run([code] * (QUIET_RUN - 1) if dac.tracked_bits else [code])
        reduced.append(logic.run([code]) if dac.tracked_bits else still[-1])
        logic.run([0])
    times = (logic.control_s, logic.wait_s, logic.decide_s, logic.half_clock_s, logic.converting_s)
    return LogicFigures(
        energy_j,
        fmean(still),
        fmean(reduced),
        logic.leakage_w,
        *times,
        logic.gates.setup_s,
        logic.gates.hold_s,
        logic.output_s,
    )


def figures_before_layout(
    circuit: Circuit,
    dac: Dac,
    loads_f: Mapping[str, float],
    process: Process,
    supply_v: float,
    features: Features,
) -> LogicFigures:
    """The figures with estimated wires.

    They are cached, since many points of a sweep share gates and loads.
    """
    gates = tuple((each.cell, *each.nets.items()) for each in circuit.devices if isinstance(each, Gate))
    known = _known(gates, dac, tuple(loads_f.items()), process, supply_v, features)
    if not known:
        known.append(logic_figures(circuit, dac, loads_f, process, supply_v, features=features))
    return known[0]


@lru_cache(maxsize=256)
def _known(*key: object) -> list[LogicFigures]:
    return []

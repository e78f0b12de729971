"""The latched comparators' rows in a process's tables."""

from dataclasses import replace
from typing import Any

from adcsmith.blocks.comparator.characterise import ComparatorBench
from adcsmith.blocks.comparator.figures import COMMON_MODES, HEAVY_WIRES, KICKS
from adcsmith.blocks.comparator.latched import tabulated_comparator
from adcsmith.blocks.comparator.spread import SPREAD_CONDITIONS
from adcsmith.simulation.ngspice import ProcessCorner
from adcsmith.sizing.tables import Topic
from adcsmith_cells.process import Process


def comparator_row(process: Process, name: str, supply_v: float) -> dict[str, Any]:
    """A table row: the figures at each common mode, and as `heavy_*` with heavier wires at the last one."""
    comparator = tabulated_comparator(process, name, supply_v)
    size = comparator.size
    benches = [ComparatorBench(comparator, share * supply_v) for share in COMMON_MODES[size.polarity]]
    points = [_without_regeneration(bench.figures()) for bench in benches]
    middle = benches[-1]
    heavy = replace(middle, wire_scale=HEAVY_WIRES)
    towards_off = supply_v if size.polarity == "p" else -supply_v
    slow = [replace(middle, corner="slow", common_mode_v=supply_v / 2 + kick * towards_off) for kick in KICKS]
    return {
        **{figure: [point[figure] for point in points] for figure in points[0]},
        **{f"heavy_{figure}": value for figure, value in _without_regeneration(heavy.figures()).items()},
        "slow_delay_s": [bench.timing()["delay_s"] for bench in slow],
        "charge_c": middle.input_charge(),
    }


def _without_regeneration(figures: dict[str, float]) -> dict[str, float]:
    """The latch's time constant is in the table of spreads alone."""
    return {name: value for name, value in figures.items() if name != "regeneration_s"}


def comparator_corner(
    process: Process, name: str, supply_v: float, corner: ProcessCorner, celsius: float
) -> dict[str, float]:
    bench = ComparatorBench(tabulated_comparator(process, name, supply_v), supply_v / 2, 1.0, corner, celsius)
    return {"delay_s": bench.timing()["delay_s"]}


def comparator_spread(process: Process, name: str, supply_v: float) -> dict[str, list[float]]:
    """`<condition>_<figure>` for each of `SPREAD_CONDITIONS`, at the first and the last common mode."""
    comparator = tabulated_comparator(process, name, supply_v)
    modes = COMMON_MODES[comparator.size.polarity]
    kept = ["noise_v", "energy_j", "delay_s", "regeneration_s"]
    kept += [f"{pair}_sigma_v" for pair in comparator.mismatched_pairs]
    row: dict[str, list[float]] = {}
    for condition, (corner, celsius) in SPREAD_CONDITIONS.items():
        ends = [
            ComparatorBench(comparator, share * supply_v, 1.0, corner, celsius).figures()
            for share in (modes[0], modes[-1])
        ]
        row |= {f"{condition}_{figure}": [end[figure] for end in ends] for figure in kept}
    return row


SPREADS = Topic(lambda process: process.analog.comparator_spreads, comparator_spread)
COMPARATORS = Topic(lambda process: process.analog.comparators, comparator_row)

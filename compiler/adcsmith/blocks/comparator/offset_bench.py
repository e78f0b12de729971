"""A comparator's offset from many dies in ngspice, each with the PDK's own mismatch."""

from dataclasses import dataclass
from itertools import product
from statistics import NormalDist

import numpy as np

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench_deck import POWER_UP_S, pulses, source, supply, transient
from adcsmith.simulation.mismatch import run_dies, with_mismatch
from adcsmith_cells.process.model import Process

DIES = 120
TIME_LIMIT_S = 1800.0
_TOLERANCE = 0.35  # three sigma of the sampling error with that many dies


@dataclass(frozen=True)
class OffsetBench:
    netlist: str
    top: str
    pins: tuple[str, ...]
    supply_v: float
    clock_hz: float
    process: Process

    def sigma_v(self, expected_v: float) -> float:
        """The offset's sigma, from the shares of dies that decide high on plus and minus `expected_v`."""
        period = 1 / self.clock_hz

        def at(clocks: float) -> float:
            return 2 * POWER_UP_S + clocks * period

        def plate(name: str, sign: int) -> str:
            levels = [self.supply_v / 2 + sign * step / 2 for step in (-expected_v, expected_v)]
            return source(
                name, [(at(n + phase), level) for n, level in enumerate(levels) for phase in (0.2, 1.1)]
            )

        own = {"vss": "0", "outp": "outp{0}", "outn": "outn{0}", "done": "done{0}"}
        count = min(DIES, self.process.spice.dies_at_once)
        bench = [
            *(
                f"X{die} {' '.join(own.get(pin, pin) for pin in self.pins).format(die)} {self.top}"
                for die in range(count)
            ),
            supply("vdd", self.supply_v),
            pulses("clk", self.supply_v, [(at(n + 0.5), at(n + 1)) for n in range(2)], period),
            plate("inp", 1),
            plate("inn", -1),
            f".save {' '.join(f'v(outp{die})' for die in range(count))}",
            *transient(at(2), period),
        ]
        decks = [
            "\n".join([with_mismatch(self.netlist, self.process, 1 + batch), *bench])
            for batch in range(DIES // count)
        ]
        dies = list(product(run_dies(decks, self.process, TIME_LIMIT_S), range(count)))
        highs = [
            sum(waves.at(f"outp{die}", at(n + 1)) > self.supply_v / 2 for waves, die in dies)
            for n in range(2)
        ]
        low, high = (NormalDist().inv_cdf(float(np.clip(each, 0.5, DIES - 0.5)) / DIES) for each in highs)
        return 2 * expected_v / (high - low) if high > low else float("inf")

    def check(self, expected_v: float) -> Check:
        try:
            found_v = self.sigma_v(expected_v)
        except ToolError as error:
            return Check("not run", str(error))
        message = (
            f"{DIES} dies have an offset sigma of {found_v * 1e3:.2f} mV (model {expected_v * 1e3:.2f} mV)"
        )
        return (
            Check("pass", message)
            if abs(found_v / expected_v - 1) <= _TOLERANCE
            else Check.of([Finding("offset", message)])
        )

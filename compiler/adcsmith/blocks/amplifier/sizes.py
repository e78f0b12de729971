"""From gm/ID and lengths to an amplifier's transistors.

`Freedoms` has one whole number for each freedom. Widths follow from the currents that the bandwidth asks for.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.core.registries import topology
from adcsmith.sizing.transistors import transistors
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.model import Process

Freedoms = Mapping[str, int]

# gm/ID as a share of its peak, from strong inversion to weak.
SHARES = (0.2, 0.28, 0.36, 0.44, 0.52, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97)
RATIOS = (1, 2, 3, 4, 6, 8, 12, 16)
# Below this, leakage when hot would rival the bias.
LEAST_BIAS_A = 5e-9
_CURRENT_STEP, _MOST_FINGERS = 2 ** (1 / 16), 400


@dataclass(frozen=True)
class Sized:
    """A sized amplifier.

    `volts` is a guess at its operating point; `controls` are its tuning pins' levels.
    """

    circuit: Circuit
    bias_a: float
    controls: Mapping[str, bool]
    volts: Mapping[str, float]
    capacitor_f: float


@dataclass(frozen=True)
class AmplifierTopology:
    """An amplifier's registry entry. Each of the `freedoms` has its first, least and most value.

    `slew_rate` is the ideal one, from the currents by transistor and the load. `capacitor_nets` are the
    nets on the amplifier's own capacitor. The input pair's current charges the one that is `slewing_net`.
    """

    freedoms: Mapping[str, tuple[int, int, int]]
    size: Callable[[Freedoms, Duty, Process], Sized]
    slew_rate: Callable[[Sized, Mapping[str, float], float], float]
    capacitor_nets: tuple[str, ...]
    slewing_net: str | None = None


def fet_freedoms(**firsts: tuple[int, int]) -> dict[str, tuple[int, int, int]]:
    """A length and an inversion level for each group of transistors, starting from the given ones."""
    lengths = {f"{group}_length": (length, 0, 6) for group, (length, _) in firsts.items()}
    return lengths | {f"{group}_level": (level, 0, len(SHARES) - 1) for group, (_, level) in firsts.items()}


class FetSizer:
    def __init__(self, choice: Freedoms, process: Process) -> None:
        self.choice, self.table = choice, transistors(process)

    def _inversion(self, group: str, flavour: str) -> tuple[int, float, float]:
        length = self.table.lengths[self.choice[f"{group}_length"]]
        return length, *self.table.inversion(flavour, length, SHARES[self.choice[f"{group}_level"]])

    def tail_a(self, duty: Duty, flavour: str, charged_f: float) -> float:
        """The tail current that the bandwidth or the slew rate needs, times the chosen excess."""
        gm = 2 * math.pi * duty.targets["bandwidth"] * charged_f
        needed_a = max(
            2 * gm / self._inversion("input", flavour)[2], duty.targets.get("slew_rate", 0.0) * charged_f
        )
        return float(max(needed_a, LEAST_BIAS_A) * _CURRENT_STEP ** self.choice["excess"])

    def fet(self, group: str, flavour: str, amperes: float, step: int = 2) -> FetSize:
        """The size of a group's transistor for that current, with a multiple of `step` fingers."""
        length, density, _ = self._inversion(group, flavour)
        narrow, wide = self.table.widths
        needed = 1e3 * amperes / density
        width = wide if needed > 0.8 * step * wide else narrow
        return FetSize(width, length, min(step * max(round(needed / width / step), 1), _MOST_FINGERS))

    def diode(self, flavour: str, amperes: float, volts: float) -> FetSize:
        """The size of a small diode-connected transistor that drops `volts` at that current."""
        sizes = (FetSize(*each) for each in product(self.table.widths, self.table.lengths[1:], (1, 2, 3)))
        return min(
            sizes,
            key=lambda size: (
                abs(self.table.gate_v(flavour, size, amperes) - volts)
                + 2e-10 * size.width * size.length * size.fingers
            ),
        )


def topology_of(duty: Duty) -> AmplifierTopology:
    found: AmplifierTopology = topology("amplifier", duty.topology)
    return found

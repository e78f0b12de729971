"""The analog circuits that a process's tables cover, and their sizes. Lengths are nanometres."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

Polarity = Literal["n", "p"]
Size = tuple[int, int, int]  # finger width, length, fingers
Finger = tuple[int, int]  # width, length


@dataclass(frozen=True)
class ComparatorRow:
    """A clocked comparator, tabulated at `supplies_v`. `polarity` is that of its input pair.

    `topology` is "strongarm", or "two-stage" where there is a `second` pair. `low_threshold` and `low_latch`
    select low-threshold transistors, as `ComparatorSize` explains.
    A row that is `only_for` a need is chosen only when it is sized for "corners", when the common mode is as
    "high" as the supply, or when its kickback must be "calm": spread over a long time by a weak tail.
    """

    topology: str
    supplies_v: tuple[float, ...]
    polarity: Polarity
    input: Size
    tail: Size
    latch: Size
    load: Size
    reset: Size
    logic_n: Size
    logic_p: Size
    low_threshold: bool = False
    low_latch: bool = False
    second: Size | None = None
    only_for: Literal["corners", "high", "calm"] | None = None


@dataclass(frozen=True)
class SamplerRow:
    """A bootstrapped switch, tabulated at `supplies_v`.

    `capacitor_side` is the side of the square bootstrap capacitor. `tight` sizes the p transistors that must
    not leak, and `nmos` and `pmos` the bootstrap's others. With a `pump`, nearly twice the supply reaches the
    switch's gate. A `low_leakage` row is taken only where the others would not hold the sample. A `stacked`
    switch is two in series.
    """

    supplies_v: tuple[float, ...]
    switch: Size
    capacitor_side: int
    nmos: Size
    pmos: Size
    tight: Size
    pump: bool = False
    low_leakage: bool = False
    stacked: bool = False


@dataclass(frozen=True)
class OscillatorRow:
    """A relaxation oscillator. `nmos` and `pmos` size its logic gates."""

    source: Size
    sink: Size
    trigger: Size
    nmos: Size
    pmos: Size


@dataclass(frozen=True, kw_only=True)
class Analog:
    """What a process's analog tables cover, and the transistor sizes that are fixed.

    A flavour is a key of `Process.fets`.
    """

    supplies_v: tuple[float, ...]  # the tabulated supplies, rising; a spec's supply must lie within them
    pumped_v: tuple[float, ...]  # those at which a pumped sampler is safe for the gate oxide
    mid_rail_v: float  # the least supply at half of which a transmission gate conducts well

    # Rows whose names differ only in the last number are one family, from the smallest to the largest. Any
    # size between two of them is interpolated.
    comparators: Mapping[str, ComparatorRow]
    samplers: Mapping[str, SamplerRow]  # each kind from the smallest to the largest
    largest_bootstrap_side: int  # of the capacitor that keeps a gate up through a long sample
    oscillators: Mapping[str, OscillatorRow]  # from fast to slow
    timing_sides: tuple[int, int]  # the smallest and the largest side of an oscillator's capacitor
    # The circuits that are simulated over process and temperature, each with its supplies.
    # One circuit of each family stands for the others.
    corner_circuits: Mapping[str, tuple[float, ...]]
    # The comparators whose noise, offsets and energy are simulated over the corners too, each at one supply.
    comparator_spreads: Mapping[str, float]

    switches: Mapping[str, float]  # the share of the supply that a plain switch of each flavour passes
    switch_width: int  # of the narrowest switch
    widest_finger: int  # of a switch

    # Amplifiers are built of fingers of these flavours and sizes, which `transistors.npz` covers.
    analog_fets: tuple[str, ...]
    analog_widths: tuple[int, ...]
    analog_lengths: tuple[int, ...]
    # Sigma of one transistor's threshold, from its flavour, finger width, length and fingers.
    threshold_sigma_v: Callable[[str, int, int, int], float]

    # Wiring capacitance inside a block, before there is a layout to extract.
    wire_f_per_terminal: float
    wire_f_per_um_of_width: float

    # For each kind of ladder switch, the flavour and one finger of the switch to each reference.
    ladder_switches: Mapping[str, tuple[tuple[str, Finger], tuple[str, Finger]]]
    # The transistors that the ladder converters do not size.
    small_n: Finger
    small_p: Finger
    weak: Finger
    footer: Finger

"""What a process must say about itself. Lengths are integer nanometres, the rest is SI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from adcsmith_cells.process.analog import Analog, Polarity
from adcsmith_cells.process.deck import Decks
from adcsmith_cells.process.fits import Fits
from adcsmith_cells.process.kit import Archive
from adcsmith_cells.process.logic import LogicLibrary
from adcsmith_cells.process.recognition import Recognition
from adcsmith_cells.process.rules import AntennaRule, Rule, SummedAntennaRule
from adcsmith_cells.process.shuttle import Shuttle
from adcsmith_cells.process.spice import SpiceSettings
from adcsmith_cells.process.stack import Stack, Wiring


@dataclass(frozen=True)
class Metal:
    """A wiring layer. `pin` and `label` name the layers that carry its pin shapes and net names.

    `strap_space` is the space that even a supply strap needs, where that is more than a wire's.
    `no_fill` names the layer that bars the foundry's fill of this metal, if it has one.
    """

    name: str
    pin: str
    label: str
    width: int
    space: int
    wide_space: int
    min_area: int
    sheet_ohm: float
    horizontal: bool
    strap_space: int = 0
    no_fill: str | None = None


@dataclass(frozen=True)
class Enclosure:
    """Overlap of a cut: `side` all round, and `end` on two opposite edges."""

    side: int
    end: int


@dataclass(frozen=True)
class Cut:
    """A square contact or via between two wiring layers."""

    name: str
    size: int
    space: int
    below: Enclosure
    above: Enclosure
    ohm: float


@dataclass(frozen=True)
class FetModel:
    """A transistor flavour; `marker` is the layer that selects its threshold, if one does."""

    name: str
    polarity: Polarity
    min_length: int
    marker: str | None = None


@dataclass(frozen=True)
class FrontEnd:
    """Layers and rules from which transistors and guard rings are drawn.

    `implant` leaves out a polarity that needs no layer. Fingers stand a multiple of `finger_step` apart.
    """

    diffusion: str
    tap: str
    poly: str
    well: str
    implant: Mapping[Polarity, str]
    poly_opening: str | None
    contact: Cut
    min_fet_width: int
    diffusion_space: int
    diffusion_past_gate: int
    poly_past_diffusion: int
    poly_space: int
    contact_to_gate: int
    poly_contact_to_diffusion: int
    poly_around_contact: Enclosure
    tap_around_contact: Enclosure
    opening_around_contact: int
    implant_around_diffusion: int
    implant_space: int
    marker_around_gate: int
    well_around_diffusion: int
    well_space: int
    tap_reach: int
    implant_around_tap: int
    finger_step: int

    def finger_pitch(self, length: int) -> int:
        least = length + self.contact.size + 2 * self.contact_to_gate
        return -(-least // self.finger_step) * self.finger_step


@dataclass(frozen=True)
class Mim:
    """The foundry's plate capacitor: `plate` lies over `metals[level]`, contacted from the metal above.

    That contact is the usual cut, drawn on the layer `via`. `worse_mismatch_um` is a second figure for
    the same device, which the user is shown too.
    """

    model: str
    plate: str
    level: int
    min_width: int
    metal_around_plate: int
    plate_around_via: int
    plate_to_via: int
    bottom_space: int
    farad_per_um2: float
    growth: int
    mismatch_um: float
    worse_mismatch_um: float
    worse_mismatch_origin: str
    via: str

    def capacitance(self, width: int, length: int) -> float:
        return self.farad_per_um2 * (width + self.growth) * (length + self.growth) * 1e-6


@dataclass(frozen=True)
class Mom:
    """Our own finger capacitor: fingers on `metals[level]`, boxed in by the metals below and above.

    `marker` outlines each unit for LVS. One finger gives `farad_per_um` along its length and `end_farad`
    besides. `bottom_stray` is a one-finger unit's capacitance from its bottom plate to all but the top plate,
    as a share of the unit, when no neighbour is on its net. `mismatch_sqrt_ff` is the assumed relative sigma
    of a 1 fF unit: PDKs give none.
    """

    marker: str
    level: int
    farad_per_um: float
    end_farad: float
    bottom_stray: float
    mismatch_sqrt_ff: float

    def capacitance(self, fingers: int, length: int, trim: int = 0) -> float:
        """`trim` is what is cut off the fingers in all."""
        return (
            fingers * (self.farad_per_um * length * 1e-3 + self.end_farad) - self.farad_per_um * trim / 1000
        )


@dataclass(frozen=True)
class PolyResistor:
    """A strip of one fixed `width`, resisting under `body`, with a `slot` of contact in each `head`.

    `covers` gives the layers around the strips, and by how much. `per_volt` is its change with the voltage
    over the substrate, and `farad_per_um` what it has to that. `mismatch_um` is the relative sigma of 1 µm².
    The slots stand `slot_gap` off the body; `body_covers` lie across the bodies alone, and so far beyond.
    """

    model: str
    body: str
    width: int
    space: int
    head: int
    slot: tuple[int, int]
    covers: Mapping[str, int]
    ohm_per_um: float
    heads_ohm: float
    per_volt: float
    farad_per_um: float
    mismatch_um: float
    slot_gap: int = 0
    body_covers: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class LowResistor:
    """The poly resistor in series with an analog input: a `body` of one size, `ohms` with its contacts.

    Each head has `contact_rows`, from `contact_gap` off the body. The covers are as a `PolyResistor`'s.
    `spread` is the share by which its high corner is larger.
    """

    model: str
    body: str
    width: int
    length: int
    contact_gap: int
    contact_rows: int
    ohms: float
    spread: float
    per_kelvin: float
    covers: Mapping[str, int] = field(default_factory=dict)
    body_covers: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class DerivedCell:
    width: int
    subcircuit: str


@dataclass(frozen=True)
class CellLibrary:
    """Standard cells, named without `prefix`. Supply pins are listed by the rail they belong to.

    `tap` is None where every cell has its own. `first_track` is where the wiring tracks that the pins were
    drawn for begin, in x and y. A PDK with neither netlists nor LEF gives `derive`, which reads its GDS.
    """

    prefix: str
    archive: Archive
    file_pattern: str
    height: int
    site: int
    rail_width: int
    power_pins: tuple[str, ...]
    ground_pins: tuple[str, ...]
    tap: str | None
    fills: tuple[str, ...]
    diode: str
    diode_pin: str
    rail_level: int
    first_track: tuple[int, int]
    derive: Callable[[Path, str], DerivedCell | None] | None = None

    def file(self, cell: str, suffix: str) -> Path:
        family = cell.rsplit("_", 1)[0]
        return self.archive.path(self.file_pattern.format(family=family, cell=self.prefix + cell) + suffix)


@dataclass(frozen=True, eq=False, repr=False)
class Process:
    """One process. `metals[0]` is the layer that devices contact; `cuts[i]` joins metals i and i + 1.

    Generators draw on `metals[: top_level + 1]`. `fets` is keyed by role: `n`, `p`, `n_low`, `p_low`, ...
    `gate_leak_a_per_um2` tunnels through the oxide of a p transistor with 0.4 V on its gate.
    `oldest_programs` gives the oldest version of each outside program that reads the PDK, where that matters.
    A process is hashed and compared by identity, so it is a cheap cache key.
    """

    name: str
    supply_v: float
    grid: int
    layers: Mapping[str, tuple[int, int]]
    boundary: str
    metals: tuple[Metal, ...]
    cuts: tuple[Cut, ...]
    top_level: int
    track_pitch: tuple[int, int]
    front: FrontEnd
    fets: Mapping[str, FetModel]
    mim: Mim
    mom: Mom
    resistor: PolyResistor
    series_resistor: LowResistor
    cells: CellLibrary
    archives: Mapping[str, Archive]
    gate_leak_a_per_um2: float
    recognition: Recognition
    rules: tuple[Rule, ...]
    antenna_rules: tuple[AntennaRule | SummedAntennaRule, ...]
    stack: Stack
    wiring: Wiring
    logic: LogicLibrary
    spice: SpiceSettings
    analog: Analog
    fits: Fits
    table_folder: Path
    decks: Decks
    shuttles: Mapping[str, Shuttle] = field(default_factory=dict)
    oldest_programs: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Process {self.name}>"

    @property
    def strip_pitch(self) -> int:
        """The pitch of a resistor's strips, which stand on tracks."""
        return -(-(self.resistor.width + self.resistor.space) // self.track_pitch[0]) * self.track_pitch[0]

    @property
    def series_on_substrate(self) -> bool:
        """Whether the series resistor's model has the substrate as a third terminal."""
        model = self.series_resistor.model
        return next(each.on_substrate for each in self.recognition.resistors if each.model == model)

    def table(self, name: str) -> Path:
        """A file of simulated figures that ships with the process."""
        return self.table_folder / name

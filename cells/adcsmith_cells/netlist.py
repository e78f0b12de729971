"""A circuit as a netlist with constraints. It holds no coordinates, so LVS can trust it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from adcsmith_cells.errors import NetlistError
from adcsmith_cells.process.model import FetModel, Process
from adcsmith_cells.process.shuttle import Template

Side = Literal["left", "right", "top", "bottom"]
NetPair = str | tuple[str, str]
# The net of the substrate, under every resistor.
SUBSTRATE = "vss"


@dataclass(frozen=True)
class FetSize:
    """`fingers` gates in parallel, each `width` by `length` nanometres."""

    width: int
    length: int
    fingers: int = 1


@dataclass(frozen=True)
class Fet:
    """A transistor. Those with the same `row`, model and bulk share a guard ring; `twin` is its mirror."""

    name: str
    model: FetModel
    size: FetSize
    d: str
    g: str
    s: str
    b: str
    row: str
    twin: str | None = None


@dataclass(frozen=True)
class MimUnit:
    width: int
    length: int

    def capacitance(self, process: Process) -> float:
        return process.mim.capacitance(self.width, self.length)


@dataclass(frozen=True)
class MomUnit:
    """A large unit is several `copies` of a small one, which an array spreads out like any others."""

    fingers: int
    length: int
    copies: int = 1

    def capacitance(self, process: Process) -> float:
        return self.copies * process.mom.capacitance(self.fingers, self.length)


@dataclass(frozen=True)
class Capacitor:
    """`count` equal units in parallel. In a MOM array, one finger of one of them is `trim` nm short."""

    name: str
    unit: MimUnit | MomUnit
    top: str
    bottom: str
    count: int = 1
    trim: int = 0


@dataclass(frozen=True)
class Gate:
    """A standard cell, named without the library's prefix. `nets` leaves out the supply pins."""

    name: str
    cell: str
    nets: Mapping[str, str]
    power: str = "dvdd"
    ground: str = "vss"


@dataclass(frozen=True)
class Instance:
    """A subcircuit; `nets` maps each of its pins to a net of the parent."""

    name: str
    circuit: "Circuit"
    nets: Mapping[str, str]


@dataclass(frozen=True)
class Resistor:
    """`strips` in series from `a` to `b`, each `length` nanometres long.

    Alone it is a meander of an even number of them. Those of one `row` have one length and share a guard
    ring, and each of their strips may be several in `parallel`.
    """

    name: str
    a: str
    b: str
    strips: int
    length: int
    parallel: int = 1
    row: str = ""

    def ohms(self, process: Process) -> float:
        rules = process.resistor
        return self.strips * (rules.ohm_per_um * self.length * 1e-3 + rules.heads_ohm) / self.parallel


@dataclass(frozen=True)
class SeriesResistor:
    """The process's low resistor, which stands between a pin and its clamps."""

    name: str
    a: str
    b: str


@dataclass(frozen=True)
class Link:
    """A square of metal, marked as a resistor: it ties a pin to a rail and leaves each its name."""

    name: str
    pin: str
    rail: str
    level: int
    side: int


Device = Fet | Capacitor | Gate | Instance | Link | Resistor | SeriesResistor


@dataclass(frozen=True)
class Column:
    """Parts of a floorplan, stacked from the bottom: centred, or `flush` with the right edge."""

    parts: tuple["Floorplan", ...]
    flush: bool = False


@dataclass(frozen=True)
class Row:
    """Parts of a floorplan, from the left."""

    parts: tuple["Floorplan", ...]


@dataclass(frozen=True)
class Flipped:
    """A part turned left to right."""

    part: "Floorplan"


@dataclass(frozen=True)
class Mirror:
    """`right` is the mirror image of `left`, about `centre`."""

    left: "Floorplan"
    right: "Floorplan"
    centre: "Floorplan | None" = None


@dataclass(frozen=True)
class Channel:
    """Room for wires: `tracks` upright ones, or level ones under straps that cross the whole block.

    Straps go from the bottom up. A grounded plate lies between the `shielded` ones and the wires under them.
    `rows` more level tracks lie below the straps.
    """

    straps: tuple[str, ...] = ()
    tracks: int = 0
    shielded: tuple[str, ...] = ()
    rows: int = 0


@dataclass(frozen=True)
class Spare:
    """A small block that goes wherever there is room, `near` another. A `twin` is its mirror image."""

    block: str
    near: str
    twin: str | None = None


@dataclass(frozen=True)
class Packed:
    """A part with `spares` in its empty room. It grows taller only for those that find none."""

    part: "Floorplan"
    spares: tuple[Spare, ...]


@dataclass(frozen=True)
class Raised:
    """A part lifted until it is as high as `like`, which is placed elsewhere."""

    part: "Floorplan"
    like: "Floorplan"


Floorplan = str | Column | Row | Flipped | Mirror | Channel | Packed | Raised


@dataclass
class Circuit:
    """Devices, and what the layout must respect.

    Rows stack from the bottom in the order they are first named. `sides` says on which edge a pin
    leaves; pins in `rails` are wide straps across the block, and any other pin stays on its wire.
    `mirrored` pairs nets left to right. Other wires keep away from `sensitive` nets,
    and the `aloof` ones from all the room between their pins.
    `floorplan` arranges the instances, by name.
    `aspect` is the width over the height to aim for. With `columns`, the capacitors form an array that wide.
    `net_weights` say how many times more often than usual a net toggles, so that it is kept short.
    `antenna_nets`, the antenna-limited ones, keep to the two lowest wiring metals, so that their drivers
    protect their gates early in the etch.
    With `fill`, the room between blocks gets dummy metal. A `template` makes the circuit a shuttle's tile.
    With `one_column`, all rows share a centre line.
    With `crossovers`, mirrored nets change sides only in balanced crossings between the rows.
    `shielded` nets, which are mirrored, get ground under and beside their wires between the instances.
    `decoupled` supplies, on the outermost straps, get plate capacitors wherever the routed macro has room.
    The `noisy` instances are grounded by the lower of two ground straps, which meet only at the pin.
    """

    name: str
    pins: tuple[str, ...]
    devices: list[Device] = field(default_factory=list)
    sides: dict[str, Side] = field(default_factory=dict)
    rails: tuple[str, ...] = ()
    mirrored: dict[str, str] = field(default_factory=dict)
    sensitive: tuple[str, ...] = ()
    floorplan: Floorplan | None = None
    aspect: float = 1.0
    columns: int = 0
    antenna_nets: tuple[str, ...] = ()
    net_weights: dict[str, float] = field(default_factory=dict)
    fill: bool = False
    one_column: bool = False
    crossovers: bool = False
    template: Template | None = None
    aloof: tuple[str, ...] = ()
    noisy: tuple[str, ...] = ()
    shielded: tuple[str, ...] = ()
    decoupled: tuple[str, ...] = ()

    @property
    def probes(self) -> set[str]:
        """The sensitive pins that reach no edge. A parent only names them, and does not wire them."""
        return set(self.sensitive) & set(self.pins) - {*self.sides, *self.rails}

    def fet(
        self, name: str, model: FetModel, size: FetSize, *, d: str, g: str, s: str, b: str = "", row: str = ""
    ) -> None:
        """One transistor; its bulk is the supply rail of its polarity unless `b` says otherwise."""
        self.devices.append(Fet(name, model, size, d, g, s, b or _bulk(model), row))

    def pair(
        self, name: str, model: FetModel, size: FetSize, *, d: NetPair, g: NetPair, s: NetPair, row: str = ""
    ) -> None:
        """Two transistors mirrored about the axis. A terminal is one shared net, or (left, right)."""
        terminals = [(net, net) if isinstance(net, str) else net for net in (d, g, s, _bulk(model))]
        for left, right in terminals:
            self.mirrored |= {left: right, right: left}
        names = (f"{name}_l", f"{name}_r")
        for half in (0, 1):
            drain, gate, source, bulk = (nets[half] for nets in terminals)
            self.devices.append(
                Fet(names[half], model, size, drain, gate, source, bulk, row, names[1 - half])
            )

    def add(self, name: str, circuit: "Circuit", **nets: str) -> None:
        """A subcircuit; a pin that `nets` does not mention joins the net of the same name.

        Raises `NetlistError` if `nets` mentions a pin that it does not have.
        """
        if unknown := sorted(nets.keys() - circuit.pins):
            raise NetlistError(
                f"circuit {self.name}: {name} connects '{unknown[0]}', which is no pin of {circuit.name}; "
                f"use one of {', '.join(circuit.pins)}"
            )
        self.devices.append(Instance(name, circuit, {pin: nets.get(pin, pin) for pin in circuit.pins}))

    def nets(self) -> set[str]:
        """Its pins and its own inner nets, without those inside its instances."""
        return {*self.pins, *(net for device in self.devices for net in terminals(device).values())}

    def subcircuits(self) -> Iterator["Circuit"]:
        """This circuit and all below it, each once, children first.

        Raises `NetlistError` if two that differ have one name, even in another case: SPICE ignores case.
        """
        seen: dict[str, tuple[Circuit, str]] = {}

        def visit(circuit: Circuit, path: str, above: tuple[str, ...]) -> Iterator[Circuit]:
            key = circuit.name.lower()
            if key in seen:
                first, first_path = seen[key]
                if key in above or (first is not circuit and first != circuit):
                    raise NetlistError(
                        f"circuit {self.name}: {first_path} and {path} are different circuits, both named "
                        f"'{circuit.name}'; give each a name of its own"
                    )
                return
            seen[key] = circuit, path
            for device in circuit.devices:
                if isinstance(device, Instance):
                    yield from visit(device.circuit, f"{path}/{device.name}", (*above, key))
            yield circuit

        return visit(self, self.name, ())


def terminals(device: Device) -> Mapping[str, str]:
    """The net on each of a device's terminals, supplies and substrate included."""
    match device:
        case Fet():
            return {"d": device.d, "g": device.g, "s": device.s, "b": device.b}
        case Capacitor():
            return {"top": device.top, "bottom": device.bottom}
        case Resistor() | SeriesResistor():
            return {"a": device.a, "b": device.b, "substrate": SUBSTRATE}
        case Link():
            return {"pin": device.pin, "rail": device.rail}
        case Gate():
            return {**device.nets, "power": device.power, "ground": device.ground}
        case Instance():
            return device.nets


def _bulk(model: FetModel) -> str:
    return "vss" if model.polarity == "n" else "vdd"

"""Finds the devices of a layout and the nets of their terminals."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import klayout.db as db

from adcsmith.core.checks import Finding
from adcsmith.verification.artwork import Artwork, PolygonIndex, point_on, to_um
from adcsmith.verification.nets import NetAt, Nets
from adcsmith_cells.process.masks import drawn
from adcsmith_cells.process.recognition import FetPattern, Recognition

Kind = Literal["fet", "mim", "mom", "diode", "resistor"]
MOM_MODEL = "mom"


@dataclass(frozen=True)
class Device:
    """One finger, plate, junction or MOM unit, with `nets` and `parameters` as its SPICE line has them.

    | kind  | nets                      | parameters                        |
    | fet   | drain, gate, source, bulk | w, l, pd, ps in µm; ad, as in µm² |
    | mim   | top, bottom               | w, l in µm                        |
    | mom   | top, bottom               | c: the nominal value in farads    |
    | diode | anode, cathode            | area, perim in the PDK's units; or w, l in µm |
    | resistor | ends, perhaps substrate | w, l in µm                      |

    `box` outlines the gate, plate, junction or marker, in nanometres.
    """

    kind: Kind
    model: str
    nets: tuple[str, ...]
    parameters: Mapping[str, float]
    box: db.Box


def find_devices(
    artwork: Artwork, recognition: Recognition, nets: Nets
) -> tuple[list[Device], list[Finding]]:
    """The devices, and a finding for everything that looks like a device but is not a whole, known one."""
    finder = _Finder(artwork, recognition, nets)
    finder.fets()
    finder.diodes()
    finder.resistors()
    finder.mims()
    finder.moms()
    finder.unsupported()
    return sorted(finder.devices, key=lambda d: (d.kind, d.box.bottom, d.box.left)), finder.findings


class _Finder:
    def __init__(self, artwork: Artwork, recognition: Recognition, nets: Nets) -> None:
        self.artwork, self.recognition, self.nets = artwork, recognition, nets
        self.process = artwork.process
        self.devices: list[Device] = []
        self.findings: list[Finding] = []

    def fets(self) -> None:
        diffusion = PolygonIndex(self.artwork[self.recognition.conductors[self.recognition.diffusion]])
        patterns = {gate: p for p in self.recognition.fets for gate in self.artwork[p.gate].each_merged()}
        fingers = []
        for gate in self.artwork[self.recognition.gates].each_merged():
            sides = {point: island for point in _beside(gate.bbox()) if (island := diffusion.at(point))}
            if gate not in patterns:
                self._reject("a gate whose implants and well make no known transistor", point_on(gate))
            elif not gate.is_box() or len(sides) != 2 or not _in_line(*sides):
                self._reject("a gate that is not a rectangle between a source and a drain", point_on(gate))
            else:
                fingers.append((patterns[gate], gate.bbox(), sides))
        sharers = Counter(island for _, _, sides in fingers for island in sides.values())
        for pattern, box, sides in fingers:
            self._add_fet(pattern, box, sides, sharers)

    def _add_fet(
        self,
        pattern: FetPattern,
        box: db.Box,
        sides: dict[db.Point, db.Polygon],
        sharers: Counter[db.Polygon],
    ) -> None:
        drain, source = sides
        width, length = (box.height(), box.width()) if drain.y == source.y else (box.width(), box.height())
        parameters = {"w": width / 1e3, "l": length / 1e3}
        for terminal, island in zip("ds", sides.values(), strict=True):
            parameters["a" + terminal] = island.area() / sharers[island] / 1e6
            parameters["p" + terminal] = island.perimeter() / sharers[island] / 1e3
        model = pattern.narrow[1] if pattern.narrow and width < pattern.narrow[0] else pattern.model
        diffusion, centre = self.recognition.diffusion, box.center()
        nets = (
            self.nets.at(diffusion, drain),
            self.nets.at(self.recognition.poly, centre),
            self.nets.at(diffusion, source),
            self.nets.body_at(pattern.body, centre),
        )
        self._add("fet", model, nets, parameters, box)

    def diodes(self) -> None:
        for pattern in self.recognition.diodes:
            per_nm = pattern.units_per_um / 1e3
            for junction in self.artwork[pattern.junction].each_merged():
                at = point_on(junction)
                nets = (self.nets.body_at(pattern.body, at), self.nets.at(self.recognition.diffusion, at))
                size = {"area": junction.area() * per_nm**2, "perim": junction.perimeter() * per_nm}
                if pattern.by_sides:
                    width = junction.bbox().width()
                    size = {"w": width / 1e3, "l": junction.area() / width / 1e3}
                ordered = nets if pattern.body_is_anode else nets[::-1]
                self._add("diode", pattern.model, ordered, size, junction.bbox())

    def resistors(self) -> None:
        for pattern in self.recognition.resistors:
            for body in self.artwork[pattern.body].each_merged():
                box = body.bbox()
                ends = {
                    point: net for point in _beside(box) if (net := self.nets.at(pattern.conductor, point))
                }
                if not body.is_box() or len(ends) != 2 or not _in_line(*ends):
                    self._reject("a resistor that is not a rectangle between two ends", point_on(body))
                    continue
                first, second = ends
                width, length = (
                    (box.height(), box.width()) if first.y == second.y else (box.width(), box.height())
                )
                nets = (*ends.values(), *[self.nets.substrate] * pattern.on_substrate)
                self._add("resistor", pattern.model, nets, {"w": width / 1e3, "l": length / 1e3}, box)

    def mims(self) -> None:
        mim = self.process.mim
        metal = self.process.metals[mim.level].name
        overhanging = self.artwork[drawn(mim.plate).touching(drawn(mim.plate) - drawn(metal))]
        partial = set(overhanging.each())
        for plate in self.artwork[drawn(mim.plate)].each():
            box = plate.bbox()
            if plate in partial or not plate.is_box():
                self._reject(f"a MiM plate that is not a rectangle wholly over {metal}", point_on(plate))
                continue
            nets = (self.nets.at(mim.plate, box.center()), self.nets.at(metal, box.center()))
            self._add("mim", mim.model, nets, {"w": box.width() / 1e3, "l": box.height() / 1e3}, box)

    def moms(self) -> None:
        """A marker holds free-standing fingers, and the top plate runs all along its outline."""
        mom = self.process.mom
        markers = self.artwork[drawn(mom.marker)]
        if markers.is_empty():
            return
        metal = drawn(self.process.metals[mom.level].name)
        rims = markers - markers.sized(-1)
        broken = set(markers.interacting(rims - self.artwork[metal]).each())
        index = PolygonIndex(markers)
        fingers = defaultdict(list)
        for polygon in self.artwork[metal].each():
            marker = index.at(point_on(polygon))
            if marker and polygon.bbox().enlarged(1, 1).inside(marker.bbox()):
                fingers[marker].append(polygon.bbox())
        finders = [self.nets.finder(each.name) for each in self.process.metals[mom.level - 1 : mom.level + 2]]
        for marker in markers.each():
            if marker in broken or not marker.is_box():
                self._reject("a MOM unit whose top plate does not surround it", point_on(marker))
            else:
                self._add_mom(marker.bbox(), fingers[marker], finders)

    def _add_mom(self, marker: db.Box, fingers: list[db.Box], finders: list[NetAt]) -> None:
        """`finders` are for the metals of the floor, the fingers and the lid."""
        mom = self.process.mom
        lengths = [max(finger.width(), finger.height()) for finger in fingers]
        bottoms = {net_at(finger.center()) for finger in fingers for net_at in finders}
        if not lengths:
            self._reject("a MOM unit whose fingers are missing or joined to its top", marker.center())
        elif len(bottoms) != 1:
            self._reject("a MOM unit whose plate, fingers and lid are not all joined", marker.center())
        else:
            nets = (finders[1](marker.p1), bottoms.pop())
            self._add(
                "mom",
                MOM_MODEL,
                nets,
                {
                    "c": mom.capacitance(
                        len(lengths), max(lengths), len(lengths) * max(lengths) - sum(lengths)
                    )
                },
                marker,
            )

    def unsupported(self) -> None:
        for what, mask in self.recognition.unsupported.items():
            for polygon in self.artwork[mask].each_merged():
                self._reject(what, point_on(polygon))
        for layer, at in self.artwork.unknown_layers().items():
            self._reject(f"a shape on layer {layer}, which may form a device", at)

    def _add(
        self, kind: Kind, model: str, nets: tuple[str | None, ...], parameters: dict[str, float], box: db.Box
    ) -> None:
        if None in nets:
            self._reject(f"a {model} with a terminal missing", box.center())
        else:
            self.devices.append(Device(kind, model, tuple(filter(None, nets)), parameters, box))

    def _reject(self, what: str, at: db.Point) -> None:
        self.findings.append(Finding("unrecognised", what, to_um(at)))


def _beside(box: db.Box) -> list[db.Point]:
    """A point just outside the middle of each side."""
    around, centre = box.enlarged(2, 2), box.center()
    return [
        db.Point(around.left, centre.y),
        db.Point(around.right, centre.y),
        db.Point(centre.x, around.bottom),
        db.Point(centre.x, around.top),
    ]


def _in_line(a: db.Point, b: db.Point) -> bool:
    return a.x == b.x or a.y == b.y

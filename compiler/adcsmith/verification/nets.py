"""The nets of a layout: what touches what, what each net is called, and which net each well is on."""

from collections import Counter, defaultdict
from collections.abc import Callable

import klayout.db as db

from adcsmith.core.checks import Finding
from adcsmith.verification.artwork import UM_PER_UNIT, Artwork, PolygonIndex, point_on, to_um
from adcsmith.verification.labels import Label, read_labels, spelling
from adcsmith_cells.process.recognition import SUBSTRATE, Body, Recognition

NetAt = Callable[[db.Point], str | None]


def new_circuit(netlist: db.Netlist, name: str) -> db.Circuit:
    circuit = db.Circuit()
    circuit.name = name
    netlist.add(circuit)
    return circuit


class Nets:
    """Flat nets with unique names. `findings` holds the opens and shorts that need no schematic to see.

    A well or the substrate takes its taps' net but never joins two nets: it is kilohms, not a wire.
    Nets end at the bodies of resistors.
    """

    def __init__(self, artwork: Artwork, recognition: Recognition) -> None:
        self.findings: list[Finding] = []
        self.labels: dict[str, Label] = {}  # The one label that names each net.
        self.labelled: list[tuple[Label, str]] = []  # Every label, with the net under it.
        self.l2n = db.LayoutVsSchematic(artwork.top.name, UM_PER_UNIT)
        masks = dict(recognition.conductors)
        for resistor in recognition.resistors:
            masks[resistor.conductor] -= resistor.body
        self._layers = {name: artwork[mask].dup() for name, mask in masks.items()}
        for name, region in self._layers.items():
            self.l2n.register(region, name)
            self.l2n.connect(region)
        for lower, upper in recognition.joins:
            self.l2n.connect(self._layers[lower], self._layers[upper])
        self.l2n.extract_netlist()
        netlist = self.l2n.netlist()
        self.circuit = netlist.circuit_by_name(artwork.top.name) or new_circuit(netlist, artwork.top.name)
        self.by_name: dict[str, db.Net] = {}
        self._taken: set[str] = set()
        labels = read_labels(artwork)
        self._name([label for label in labels if label.layer in self._layers])
        self._body_labels = [
            label for label in labels if label.layer in recognition.bodies and not label.depth
        ]

        self._tap = recognition.tap
        self._wells: dict[str, PolygonIndex] = {}
        self._well_nets: dict[str, dict[db.Polygon | None, str]] = {}
        for name, body in recognition.bodies.items():
            self._tie(name, body, artwork)
        self.substrate = self._well_nets[SUBSTRATE][None]

    def at(self, conductor: str, point: db.Point) -> str | None:
        """The net that lies at a point of a conducting layer."""
        net = self.l2n.probe_net(self._layers[conductor], point)
        return net.name if net else None

    def finder(self, conductor: str) -> NetAt:
        """`at` for many points in an array, where KLayout's own search grows with the size of the nets."""
        pieces: dict[db.Polygon, str] = {
            piece: net
            for net in self.by_name
            for piece in self.shapes(net, conductor).decompose_trapezoids_to_region().each()
        }
        index = PolygonIndex(db.Region(list(pieces)))
        return lambda point: pieces[piece] if (piece := index.at(point)) else None

    def body_at(self, body: str, point: db.Point) -> str:
        return self._well_nets[body][self._well_at(body, point)]

    def shapes(self, net: str, conductor: str) -> db.Region:
        """One net's polygons on a conducting layer, not merged."""
        if not self.by_name[net].cluster_id:
            return db.Region()
        return self.l2n.shapes_of_net(self.by_name[net], self._layers[conductor], False)

    def geometry(self, layer: str) -> dict[str, db.Region]:
        """Merged polygons by net, on a conducting layer or a well."""
        if layer not in self._wells:
            pieces = ((net, self.shapes(net, layer)) for net in self.by_name)
            return {net: region.merged() for net, region in pieces if not region.is_empty()}
        regions: dict[str, db.Region] = defaultdict(db.Region)
        for well, net in self._well_nets[layer].items():
            assert well is not None
            regions[net].insert(well)
        return dict(regions)

    def place(self, net: str) -> tuple[float, float] | None:
        if net in self.labels:
            return to_um(self.labels[net].at)
        for conductor in self._layers:
            for polygon in self.shapes(net, conductor).each():
                return to_um(point_on(polygon))
        return None

    def _name(self, labels: list[Label]) -> None:
        owners: dict[str, str] = {}
        for label in labels:
            net = self.l2n.probe_net(self._layers[label.layer], label.at)
            if net and not net.name:
                self.labels[self._claim(net, label.name)] = label
            if net:
                self.labelled.append((label, net.name))
            if label.depth:
                continue
            if not net:
                self._report("label", f"label {label.name} lies on no {label.layer}", label.at)
            elif owners.setdefault(spelling(label.name), net.name) != net.name:
                self._report("open", f"two separate nets are labelled {label.name}", label.at)
            elif spelling(first := self.labels[net.name].name) != spelling(label.name):
                self._report("short", f"one net is labelled both {first} and {label.name}", label.at)
        for number, net in enumerate(self.circuit.each_net(), 1):
            if not net.name:
                self._claim(net, f"net_{number}")

    def _claim(self, net: db.Net, wanted: str) -> str:
        """Names the net, numbering the name if another net has it. SPICE ignores case, so this does too."""
        name, number = wanted, 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{wanted}#{number}"
        self._taken.add(name.casefold())
        net.name = name
        self.by_name[name] = net
        return name

    def _well_at(self, body: str, point: db.Point) -> db.Polygon | None:
        return self._wells[body].at(point) if body in self._wells else None

    def _tie(self, name: str, body: Body, artwork: Artwork) -> None:
        taps: dict[db.Polygon | None, list[tuple[str, db.Point]]] = {None: []}
        if body.area is not None:
            self._wells[name] = PolygonIndex(artwork[body.area])
            taps = {well: [] for well in artwork[body.area].each()}
        for polygon in artwork[body.taps].each_merged():
            point = point_on(polygon)
            if net := self.at(self._tap, point):
                taps[self._well_at(name, point)].append((net, point))
        self._well_nets[name] = {well: self._tapped_net(name, well, found) for well, found in taps.items()}

    def _tapped_net(self, body: str, well: db.Polygon | None, taps: list[tuple[str, db.Point]]) -> str:
        if not taps:
            # A library cell leaves its taps to others, and labels the well itself.
            own = [
                each
                for each in self._body_labels
                if each.layer == body and self._well_at(body, each.at) == well
            ]
            name = self._claim(self.circuit.create_net(), own[0].name if own else body)
            if own:
                self.labels[name] = own[0]
                self.labelled.append((own[0], name))
            return name
        count = Counter(net for net, _ in taps)
        main = max(count, key=lambda net: (net in self.labels and self.labels[net].is_pin, count[net]))
        for net, point in dict(taps).items():
            if net != main:
                self._report("tap", f"a tap joins {net} to the {body}, which is on {main}", point)
        return main

    def _report(self, rule: str, message: str, at: db.Point) -> None:
        self.findings.append(Finding(rule, message, to_um(at)))

"""The antenna check: the charge that each layer collects while it is etched, against the gates it reaches."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import klayout.db as db

from adcsmith.checks import Check
from adcsmith.verification.artwork import UM_PER_UNIT, point_on
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.markers import Marker, report_markers
from adcsmith_cells.process.rules import AntennaRule


def run_antenna(traced: Traced, report: Path) -> Check:
    """Writes `report` (.lyrdb), with a marker on one gate of each piece of a net that collects too much."""
    gates: dict[str, list[db.Polygon]] = defaultdict(list)
    for polygon in traced.artwork[traced.recognition.gates].each_merged():
        if net := traced.nets.at(traced.recognition.poly, point_on(polygon)):
            gates[net].append(polygon)
    made = [traced.recognition.diffusion, traced.recognition.tap]
    markers: list[Marker] = []
    for rule in traced.process.data("rules").ANTENNA_RULES:
        made.append(rule.conductor)
        on_layer = traced.geometry(rule.conductor)
        for net, own in gates.items():
            # Only a net that could fail, with all of the layer on its smallest gate, is traced again.
            smallest = min(gate.area() for gate in own)
            if net in on_layer and _collecting_area(on_layer[net], rule) > rule.ratio * smallest:
                markers += _check_pieces(traced, net, own, made, rule)
    return report_markers("Antenna rules", traced.top.name, markers, report)


def _collecting_area(region: db.Region, rule: AntennaRule) -> int:
    return region.perimeter() * rule.thickness if rule.thickness else region.area()


def _check_pieces(
    traced: Traced, net: str, gates: list[db.Polygon], made: list[str], rule: AntennaRule
) -> Iterator[Marker]:
    """Splits a net into the pieces that the layers `made` so far join, and judges each piece with a gate."""
    recognition = traced.recognition
    l2n = db.LayoutToNetlist(net, UM_PER_UNIT)
    layers = {name: traced.nets.shapes(net, name) for name in made}
    for name, region in layers.items():
        l2n.register(region, name)
        l2n.connect(region)
    for lower, upper in recognition.joins:
        if lower in layers and upper in layers:
            l2n.connect(layers[lower], layers[upper])
    l2n.extract_netlist()

    pieces: dict[int, list[db.Polygon]] = defaultdict(list)
    for gate in gates:
        pieces[l2n.probe_net(layers[recognition.poly], point_on(gate)).cluster_id].append(gate)
    for reached in pieces.values():
        piece = l2n.probe_net(layers[recognition.poly], point_on(reached[0]))
        collected = _collecting_area(l2n.shapes_of_net(piece, layers[rule.conductor], False), rule)
        ratio = collected / sum(gate.area() for gate in reached)
        drains = (recognition.diffusion, recognition.tap)
        diffusion_um2 = sum(l2n.shapes_of_net(piece, layers[name], False).area() for name in drains) / 1e6
        limit = rule.ratio + (rule.with_diffusion + rule.per_um2 * diffusion_um2 if diffusion_um2 else 0)
        if ratio > limit:
            message = (
                f"{rule.conductor} of net {net} is {ratio:.1f} times its gate area; the limit is {limit:.4g}"
            )
            yield Marker(rule.name, message, reached[0])

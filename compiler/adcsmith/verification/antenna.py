"""The antenna check: the charge that each layer collects while it is etched, against the gates it reaches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import klayout.db as db

from adcsmith.core.checks import Check
from adcsmith.verification.artwork import UM_PER_UNIT, point_on
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.markers import Marker, report_markers
from adcsmith_cells.process.rules import AntennaRule, SummedAntennaRule

# A rule, and the layers that exist once its own is etched.
Stage = tuple[SummedAntennaRule, Sequence[str]]


@dataclass(frozen=True)
class _Piece:
    """A part of a net at one stage: its gates, its shapes on the newest layer, and its diffusion."""

    gates: list[db.Polygon]
    newest: db.Region
    diffusion_um2: float

    @property
    def gate_area(self) -> int:
        return sum(gate.area() for gate in self.gates)


def run_antenna(traced: Traced, report: Path) -> Check:
    """Writes `report` (.lyrdb), with a marker on one gate of each piece of a net that collects too much."""
    gates: dict[str, list[db.Polygon]] = defaultdict(list)
    for polygon in traced.artwork[traced.recognition.gates].each_merged():
        if net := traced.nets.at(traced.recognition.poly, point_on(polygon)):
            gates[net].append(polygon)
    made = [traced.recognition.diffusion, traced.recognition.tap]
    markers: list[Marker] = []
    series: dict[str, list[Stage]] = defaultdict(list)
    for rule in traced.process.antenna_rules:
        made = [*made, rule.conductor]
        if isinstance(rule, SummedAntennaRule):
            series[rule.series].append((rule, made))
            continue
        on_layer = traced.geometry(rule.conductor)
        for net, own in gates.items():
            # Only a net that could fail, with all of the layer on its smallest gate, is traced again.
            smallest = min(gate.area() for gate in own)
            if net in on_layer and _collecting_area(on_layer[net], rule) > rule.ratio * smallest:
                markers += _check_layer(traced, net, own, made, rule)
    for stages in series.values():
        for net, own in gates.items():
            markers += _check_sum(traced, net, own, stages)
    return report_markers("Antenna rules", traced.top.name, markers, report)


def _collecting_area(region: db.Region, rule: AntennaRule) -> int:
    return region.perimeter() * rule.thickness if rule.thickness else region.area()


def _check_layer(
    traced: Traced, net: str, gates: list[db.Polygon], made: list[str], rule: AntennaRule
) -> Iterator[Marker]:
    for piece in _pieces(traced, net, gates, made):
        ratio, diffusion_um2 = _collecting_area(piece.newest, rule) / piece.gate_area, piece.diffusion_um2
        limit = rule.ratio + (rule.with_diffusion + rule.per_um2 * diffusion_um2 if diffusion_um2 else 0)
        if ratio > limit:
            message = (
                f"{rule.conductor} of net {net} is {ratio:.1f} times its gate area; the limit is {limit:.4g}"
            )
            yield Marker(rule.name, message, piece.gates[0], net)


def _check_sum(traced: Traced, net: str, gates: list[db.Polygon], stages: list[Stage]) -> Iterator[Marker]:
    """Each gate keeps its own sum, and is reported at the first layer that takes that to the limit."""

    def area_on(layer: str) -> int:
        return traced.geometry(layer).get(net, db.Region()).area()

    first = stages[0][0]
    protected = area_on(traced.recognition.diffusion) + area_on(traced.recognition.tap) > first.diode_nm2
    limit = first.protected_ratio if protected else first.ratio
    if sum(area_on(rule.conductor) for rule, _ in stages) < limit * min(gate.area() for gate in gates):
        return
    sums = dict.fromkeys(gates, 0.0)
    for rule, made in stages:
        for piece in _pieces(traced, net, gates, made) if area_on(rule.conductor) else ():
            sound = [gate for gate in piece.gates if sums[gate] < limit]
            for gate in sound:
                sums[gate] += piece.newest.area() / piece.gate_area
            if sound and sums[worst := max(sound, key=sums.__getitem__)] >= limit:
                message = (
                    f"{rule.series} of net {net} up to {rule.conductor} is {sums[worst]:.1f} times its gate "
                    f"area; it must stay under {limit:g}"
                )
                yield Marker(rule.protected_name if protected else rule.name, message, worst, net)


def _pieces(traced: Traced, net: str, gates: list[db.Polygon], made: Sequence[str]) -> Iterator[_Piece]:
    """The parts of a net that the layers `made` so far join, if they have a gate."""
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
        drains = (recognition.diffusion, recognition.tap)
        diffusion_um2 = sum(l2n.shapes_of_net(piece, layers[name], False).area() for name in drains) / 1e6
        yield _Piece(reached, l2n.shapes_of_net(piece, layers[made[-1]], False), diffusion_um2)

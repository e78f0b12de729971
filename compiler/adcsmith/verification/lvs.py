"""Layout against schematic, flat and down to the transistors.

KLayout's comparer proposes which net is which. The verdict is ours: under that one-to-one pairing, both sides
must hold the same devices with the same sizes on the same nets.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import InputError
from adcsmith.verification.artwork import to_um
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.devices import MOM_MODEL
from adcsmith.verification.labels import Label, spelling
from adcsmith.verification.pairing import pair_nets
from adcsmith.verification.parallel import (
    Group,
    Model,
    Wiring,
    device_models,
    layout_groups,
    schematic_groups,
)
from adcsmith.verification.schematic import Schematic, read_schematic

_OF_LABELS = ("label", "open", "short")
_UNPAIRED = " "  # No SPICE name holds a space, so a layout net marked with one equals no schematic net.


def run_lvs(traced: Traced, spice: Path, report: Path, *, foreign: bool = False) -> Check:
    """Compares the top cell with its subcircuit in `spice`. Writes `report` (.lvsdb).

    In a `foreign` layout only the schematic's pins are held to their names, and a label is pin enough.
    """
    models = device_models(traced)
    schematic = read_schematic(spice, traced.top.name, traced.process, models)
    labels = traced.nets.labelled
    if foreign:
        _refuse_unknown(schematic, models, traced)
        labels = [
            (label, net)
            for label, net in labels
            if not label.depth and spelling(label.name) in schematic.pins
        ]
    drawn = layout_groups(
        traced, models, {net for label, net in labels if spelling(label.name) in schematic.pins}
    )
    wanted = schematic_groups((e for e in schematic.devices if e.model in models), models, schematic.pins)
    pairs = pair_nets(traced, drawn, wanted, schematic, labels, report)
    places = _Places(traced, pairs)

    if foreign:
        findings = [finding for finding in traced.findings if finding.rule not in _OF_LABELS]
        findings += _named_pin_findings(labels, schematic.pins, places)
    else:
        findings = [*traced.findings, *_pin_findings(traced, schematic.pins, places)]
        findings += _inner_label_findings(traced, schematic, pairs)
    findings += [
        Finding("unrecognised", f"{e.name} ({e.where}) is a {e.model}, unknown to LVS", places.near(e.nets))
        for e in schematic.devices
        if e.model not in models
    ]
    findings += _device_findings(drawn, wanted, pairs, places)
    return Check.of(findings)


def _refuse_unknown(schematic: Schematic, models: Mapping[str, Model], traced: Traced) -> None:
    has_units = any(device.kind == "mom" for device in traced.devices)
    for element in schematic.devices:
        if element.model == MOM_MODEL and not has_units:
            raise InputError(
                f"{element.where}: {element.name} is an ideal capacitor, which no drawn device can match. "
                "Leave it out of the netlist for LVS; extraction gives the wires' capacitance."
            )
        if element.model not in models:
            known = sorted({model.name.rpartition("__")[2] for model in models.values()} - {MOM_MODEL})
            absent = f" Not found: {', '.join(schematic.absent)}." if schematic.absent else ""
            raise InputError(
                f"{element.where}: {element.name} is a '{element.model}', neither a subcircuit of the "
                f"netlist nor a known device.{absent} Include its subcircuit, or use {', '.join(known)}."
            )


def _named_pin_findings(
    labels: Sequence[tuple[Label, str]], pins: Sequence[str], places: "_Places"
) -> Iterator[Finding]:
    """Each pin must be one net, and no net two pins."""
    nets: dict[str, str] = {}
    names: dict[str, str] = {}
    for label, net in labels:
        pin = spelling(label.name)
        if nets.setdefault(pin, net) != net:
            yield Finding("open", f"two separate nets are labelled {label.name}", to_um(label.at))
        elif names.setdefault(net, pin) != pin:
            yield Finding("short", f"one net is labelled both {names[net]} and {pin}", to_um(label.at))
    for pin in pins:
        if pin not in nets:
            yield Finding("pin", f"no conductor of the top cell is labelled {pin}", places.near([pin]))


class _Places:
    """Where to look for something that only the schematic has."""

    def __init__(self, traced: Traced, pairs: Mapping[str, str]) -> None:
        self._traced = traced
        self._layout_net = {theirs: ours for ours, theirs in pairs.items()}

    def near(self, schematic_nets: Iterable[str]) -> tuple[float, float]:
        """On one of the nets, an inner one first since pins reach everywhere; else the middle of the cell."""
        nets = [self._layout_net[net] for net in schematic_nets if net in self._layout_net]
        for net in sorted(nets, key=set(self._traced.pins).__contains__):
            if place := self._traced.nets.place(net):
                return place
        return to_um(self._traced.top.bbox().center())


def _pin_findings(traced: Traced, wanted: Sequence[str], places: _Places) -> Iterator[Finding]:
    drawn = {spelling(pin): pin for pin in traced.pins}
    for pin in wanted:
        if pin not in drawn:
            yield Finding("pin", f"the layout has no pin {pin} (a label on a pin shape)", places.near([pin]))
    for pin, net in drawn.items():
        if pin not in wanted:
            yield Finding("pin", f"the schematic has no pin {net}", traced.nets.place(net))


def _inner_label_findings(traced: Traced, schematic: Schematic, pairs: Mapping[str, str]) -> list[Finding]:
    """Shorts and opens by name, inside instances. Only this sees a loose shield, which has no device."""
    claims = [(label, net, schematic.nets.get(spelling(label.name))) for label, net in traced.nets.labelled]
    named = {net for _, net, twin in claims if twin and twin == pairs.get(net)}
    findings: dict[tuple[str, str], Finding] = {}
    for label, net, twin in claims:
        if label.depth and twin and twin != pairs.get(net):
            if net in named:
                finding = Finding("short", f"{label.name} is joined to {pairs[net]}", to_um(label.at))
            else:
                finding = Finding("open", f"{label.name} is cut off from the rest of {twin}", to_um(label.at))
            findings.setdefault((net, twin), finding)
    return list(findings.values())


def _device_findings(
    drawn: Sequence[Group], wanted: Sequence[Group], pairs: Mapping[str, str], places: _Places
) -> list[Finding]:
    ours: dict[Wiring, list[Group]] = defaultdict(list)
    theirs: dict[Wiring, list[Group]] = defaultdict(list)
    for group in drawn:
        translated = tuple(pairs.get(net, _UNPAIRED + net) for net in group.nets)
        ours[replace(group, nets=translated).wiring].append(group)
    for group in wanted:
        theirs[group.wiring].append(group)

    # Stray devices come first: they have the most exact place, and usually explain the rest.
    strays, sizes, missing = [], [], []
    for wiring, groups in ours.items():
        first = groups[0]
        if wiring not in theirs:
            strays.append(Finding("device", f"the schematic has no {_describe(first)}", first.at_um))
        elif _sizes(groups) != _sizes(theirs[wiring]):
            twins = theirs[wiring]
            odd = next((group for group in groups if all(group.shape != twin.shape for twin in twins)), first)
            message = f"{twins[0].name} ({first.model}) is drawn with {' and '.join(_sizes(groups))}"
            sizes.append(Finding("size", f"{message}, not {' and '.join(_sizes(twins))}", odd.at_um))
    for wiring, groups in theirs.items():
        if wiring not in ours:
            message = f"the layout lacks {groups[0].name}, a {_describe(groups[0])}"
            missing.append(Finding("device", message, places.near(groups[0].nets)))
    return strays + sizes + missing


def _sizes(groups: Iterable[Group]) -> list[str]:
    return sorted(" ".join(f"{key}={value:g}" for key, value in group.sizes.items()) for group in groups)


def _describe(group: Group) -> str:
    return f"{group.model} ({_sizes([group])[0]}) on {', '.join(group.nets)}"

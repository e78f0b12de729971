"""Reads a GDS file into flat nets and devices: the one view that every check and the extraction share."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import klayout.db as db

from adcsmith.core.checks import Finding
from adcsmith.verification.artwork import Artwork
from adcsmith.verification.devices import Device, find_devices
from adcsmith.verification.nets import Nets
from adcsmith_cells.process import Process
from adcsmith_cells.process.recognition import SUBSTRATE, Recognition

__all__ = ["Device", "Traced", "as_wired", "trace"]


@dataclass(frozen=True, eq=False)
class Traced:
    """A traced layout; coordinates are nanometres.

    A net is named by its label in the top cell, else `<instance>/<label>` from the shallowest instance that
    labels it, else `net_<n>`. `findings` are faults seen while tracing, which LVS reports.
    """

    artwork: Artwork
    recognition: Recognition
    nets: Nets
    devices: tuple[Device, ...]
    findings: tuple[Finding, ...]
    _geometry: dict[str, dict[str, db.Region]] = field(default_factory=dict, repr=False)

    @property
    def layout(self) -> db.Layout:
        return self.artwork.layout

    @property
    def top(self) -> db.Cell:
        return self.artwork.top

    @property
    def process(self) -> Process:
        return self.artwork.process

    @property
    def l2n(self) -> db.LayoutToNetlist:
        return self.nets.l2n

    @property
    def net_names(self) -> tuple[str, ...]:
        return tuple(self.nets.by_name)

    @property
    def pins(self) -> tuple[str, ...]:
        return tuple(net for net, label in self.nets.labels.items() if label.is_pin)

    @property
    def substrate(self) -> str:
        """The net of the substrate's taps; without a tap, a net of its own called `substrate`."""
        return self.nets.substrate

    @property
    def layers(self) -> tuple[str, ...]:
        """What `geometry` takes: the wells and the conductors. Diffusion leaves out the channels."""
        return (
            *(body for body in self.recognition.bodies if body != SUBSTRATE),
            *self.recognition.conductors,
        )

    def geometry(self, layer: str) -> dict[str, db.Region]:
        """Each net's merged polygons on one layer. The regions are shared: do not change them."""
        if layer not in self._geometry:
            self._geometry[layer] = self.nets.geometry(layer)
        return self._geometry[layer]


def trace(gds: Path, process: Process, top: str | None = None) -> Traced:
    return _traced(Artwork(gds, process, top), wires_resist=True)


def as_wired(traced: Traced) -> Traced:
    """The same layout with its metal resistors as the plain metal that they are, for etch and capacitance."""
    marked = any(
        not traced.artwork[each.body].is_empty() for each in traced.recognition.resistors if each.wire
    )
    return _traced(traced.artwork, wires_resist=False) if marked else traced


def _traced(artwork: Artwork, wires_resist: bool) -> Traced:
    recognition: Recognition = artwork.process.recognition
    recognition = replace(
        recognition, resistors=tuple(r for r in recognition.resistors if wires_resist or not r.wire)
    )
    nets = Nets(artwork, recognition)
    devices, rejected = find_devices(artwork, recognition, nets)
    return Traced(artwork, recognition, nets, tuple(devices), (*nets.findings, *rejected))

"""The standard cells come as GDS alone, so their widths, pins and transistors are read from it."""

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from adcsmith_cells.process.model import DerivedCell
from adcsmith_cells.process.sg13g2.layers import LAYERS

if TYPE_CHECKING:
    import klayout.db as db

_SUPPLIES = ("VDD", "VSS")
_WIRING = ("Cont", "Metal1", "Via1", "Metal2")


@cache
def _layout(gds: Path) -> "db.Layout":
    import klayout.db as db

    layout = db.Layout()
    layout.read(str(gds))
    return layout


@cache
def read_cell(gds: Path, name: str) -> DerivedCell | None:
    """One transistor for each finger, with its junctions as drawn. None if there is no such cell."""
    import klayout.db as db

    layout = _layout(gds)
    if (cell := layout.cell(name)) is None:
        return None
    traced = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, cell, []))

    def drawn(layer: str) -> db.Region:
        return traced.make_polygon_layer(layout.layer(*LAYERS[layer]))

    active, poly, well, implant = map(drawn, ("Activ", "GatPoly", "NWell", "pSD"))
    wiring = {layer: drawn(layer) for layer in _WIRING}
    diffusion = {"n": active - implant - well, "p": active & implant & well}
    strips = {kind: shapes - poly for kind, shapes in diffusion.items()}
    for kind, shapes in diffusion.items():
        extractor = db.DeviceExtractorMOS3Transistor(kind)
        traced.extract_devices(extractor, {"SD": strips[kind], "G": shapes & poly, "P": poly})
    silicided = active - poly  # it joins a source to the tap that it abuts
    for shapes in (poly, silicided, *strips.values(), *wiring.values()):
        traced.connect(shapes)
    for shapes in (*strips.values(), wiring["Cont"]):
        traced.connect(silicided, shapes)
    for pair in pairwise((poly, *wiring.values())):
        traced.connect(*pair)
    pins: set[str] = set()
    for metal in _WIRING[1::2]:
        labels = layout.layer(*LAYERS[f"{metal}.label"])
        traced.connect(wiring[metal], traced.make_text_layer(labels))
        pins |= {shape.text_string for shape in cell.shapes(labels).each() if shape.is_text()}
    traced.extract_netlist()

    lines = [f".subckt {name} {' '.join([*sorted(pins - set(_SUPPLIES)), *_SUPPLIES])}"]
    lines += _transistors(traced.netlist().circuit_by_name(name))
    for kind, shapes in strips.items():
        for junction in (shapes & drawn("Recog.diode")).each():
            box = junction.bbox().to_dtype(layout.dbu)
            net = traced.probe_net(shapes, box.center()).name
            device = f"VSS {net} dantenna" if kind == "n" else f"{net} VDD dpantenna"
            lines.append(f"Xd{kind} {device} w={box.width():.4g}u l={box.height():.4g}u")
    return DerivedCell(cell.bbox(layout.layer(*LAYERS["prBoundary"])).width(), "\n".join([*lines, ".ends"]))


def _transistors(circuit: "db.Circuit") -> list[str]:
    """From left to right, so that the same GDS always gives the same text."""
    inner: dict[int, str] = {}
    lines = []
    for number, device in enumerate(
        sorted(circuit.each_device(), key=lambda d: (d.trans.disp.x, d.trans.disp.y))
    ):
        kind = device.device_class().name
        nets = [
            net.name or inner.setdefault(net.cluster_id, f"n{len(inner)}")
            for net in map(device.net_for_terminal, "DGS")
        ]
        sizes = " ".join(
            f"{key.lower()}={device.parameter(key):.4g}{'p' if key[0] == 'A' else 'u'}"
            for key in ("W", "L", "AD", "AS", "PD", "PS")
        )
        lines.append(f"X{number} {' '.join(nets)} {_SUPPLIES[kind == 'n']} sg13_lv_{kind}mos {sizes} ng=1")
    return lines

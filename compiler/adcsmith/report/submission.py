"""The texts of a Tiny Tapeout submission."""

from pathlib import Path
from typing import Any

import yaml
from PIL import Image

from adcsmith.core.wording import with_prefix
from adcsmith.design.base import Design
from adcsmith.design.parts import Report, parts_of
from adcsmith.design.templating import render
from adcsmith.report.figures import bias_text, figures

SOURCE, PICTURE = "project.v", "layout.jpg"
_YAML_VERSION = 6
_PICTURE_SIDE = 1200  # the shuttle takes images of under 512 kB
_NO_AUTHOR = "Unknown author"


def board_pin(net: str) -> str:
    """A tile's pin as the shuttle's pinout names it: `uo_out[3]` is `uo[3]`."""
    return net.replace("_out[", "[").replace("_in[", "[")


def info_yaml(design: Design[Any], report: Report) -> str:
    spec, tile, interface = report["spec"], report["tapeout"], report["interface"]
    uses = {board_pin(net): pin for pin, net in tile["pins"].items()}
    pins = [
        f"{bus}[{bit}]"
        for bus, count in (("ui", 8), ("uo", 8), ("uio", 8), ("ua", 6))
        for bit in range(count)
    ]
    project = {
        "title": spec["tapeout"].get("title", design.spec.description.partition(" on ")[0]),
        "author": spec["tapeout"].get("author", _NO_AUTHOR),
        "discord": "",
        "description": design.spec.description,
        "language": "Analog",
        "clock_hz": round(interface["clock_hz"]) if tile["pins"].get("clk") == "clk" else 0,
        "tiles": tile["tiles"],
        "analog_pins": tile["analog_pins"],
        "uses_3v3": False,
        "top_module": interface["top"],
        "source_files": [SOURCE],
    }
    document = {
        "project": project,
        "pinout": {pin: uses.get(pin, "") for pin in pins},
        "yaml_version": _YAML_VERSION,
    }
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=1000)


def verilog_stub(design: Design[Any]) -> str:
    return render(__package__, "tile.v.j2", top=design.circuit.name, description=design.spec.description)


def info_page(design: Design[Any], report: Report) -> str:
    parts, ports = parts_of(design.spec), design.macro_ports
    spec, interface, nets = report["spec"], report["interface"], report["tapeout"]["pins"]
    converts = "dout[0]" in nets and "vout" not in nets and "input_range_v" in interface
    count, middle_v = 2 ** spec.get("resolution", 0), design.spec.supply / 2
    at, trials = {pin: board_pin(net) for pin, net in nets.items()}, []
    for code in (count // 8, count // 2, count * 7 // 8) if converts else ():
        low, high = interface["input_range_v"]
        volts = low + (code + 0.5) / count * (high - low)
        levels = (
            (middle_v + volts / 2, middle_v - volts / 2) if "vinn" in nets or "vinn0" in nets else (volts,)
        )
        trials.append(([f"{level:.4f} V" for level in levels], code))
    return render(
        __package__,
        "info.md.j2",
        spec=spec,
        interface=interface,
        tile=report["tapeout"],
        description=design.spec.description,
        picture=PICTURE,
        at=at,
        how_it_works=parts.how_it_works,
        test_step=parts.test_step and parts.test_step(at, report),
        pins=[(board_pin(net), pin, ports[pin].purpose) for pin, net in nets.items()],
        inputs=[pin for pin in nets if pin in ("vinp", "vinn", "vinp0", "vinn0")],
        trials=trials,
        biases=[(board_pin(nets[pin]), bias_text(bias)) for pin, bias in interface.get("bias", {}).items()],
        figures=[figure for figure in figures(report, parts.figures) if figure.row.quoted],
        si=with_prefix,
    )


def write_picture(png: Path, target: Path) -> None:
    with Image.open(png) as picture:
        picture.thumbnail((_PICTURE_SIDE, _PICTURE_SIDE))
        picture.save(target, quality=70)

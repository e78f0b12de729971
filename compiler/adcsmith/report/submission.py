"""The texts of a Tiny Tapeout submission."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from PIL import Image

from adcsmith.report.figures import description, figures
from adcsmith.report.pins import bias_text, pin_role
from adcsmith.report.templating import render
from adcsmith.spec.quantity import with_prefix

SOURCE, PICTURE = "project.v", "layout.jpg"
_YAML_VERSION = 6
_PICTURE_SIDE = 1200  # the shuttle takes images of under 512 kB
_NO_AUTHOR = "Unknown author"
_QUOTED = (
    "Gain",
    "Bandwidth",
    "Phase margin",
    "Lower corner",
    "Upper corner",
    "Input noise",
    "ENOB",
    "INL",
    "DNL",
    "Power",
    "Highest rate, all corners",
)


def board_pin(net: str) -> str:
    """A tile's pin as the shuttle's pinout names it: `uo_out[3]` is `uo[3]`."""
    return net.replace("_out[", "[").replace("_in[", "[")


def info_yaml(report: Mapping[str, Any]) -> str:
    spec, tile, interface = report["spec"], report["tapeout"], report["interface"]
    uses = {board_pin(net): pin for pin, net in tile["pins"].items()}
    pins = [
        f"{bus}[{bit}]"
        for bus, count in (("ui", 8), ("uo", 8), ("uio", 8), ("ua", 6))
        for bit in range(count)
    ]
    project = {
        "title": spec["tapeout"].get("title", description(spec).partition(" on ")[0]),
        "author": spec["tapeout"].get("author", _NO_AUTHOR),
        "discord": "",
        "description": description(spec),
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


def verilog_stub(report: Mapping[str, Any]) -> str:
    return render("tile.v.j2", top=report["interface"]["top"], description=description(report["spec"]))


def info_page(report: Mapping[str, Any]) -> str:
    spec, interface, nets = report["spec"], report["interface"], report["tapeout"]["pins"]
    converts = "dout[0]" in nets and "vout" not in nets and "input_range_v" in interface
    count, middle_v = 2 ** spec.get("resolution", 0), interface["common_mode_v"]
    trials = []
    for code in (count // 8, count // 2, count * 7 // 8) if converts else ():
        low, high = interface["input_range_v"]
        volts = low + (code + 0.5) / count * (high - low)
        levels = (
            (middle_v + volts / 2, middle_v - volts / 2) if "vinn" in nets or "vinn0" in nets else (volts,)
        )
        trials.append(([f"{level:.4f} V" for level in levels], code))
    return render(
        "info.md.j2",
        spec=spec,
        interface=interface,
        tile=report["tapeout"],
        description=description(spec),
        picture=PICTURE,
        at={pin: board_pin(net) for pin, net in nets.items()},
        pins=[(board_pin(net), pin, pin_role(pin, spec)[1]) for pin, net in nets.items()],
        inputs=[pin for pin in nets if pin in ("vinp", "vinn", "vinp0", "vinn0")],
        trials=trials,
        biases=[(board_pin(nets[pin]), bias_text(bias)) for pin, bias in interface.get("bias", {}).items()],
        figures=[figure for figure in figures(report) if figure.label in _QUOTED],
        si=with_prefix,
    )


def write_picture(png: Path, target: Path) -> None:
    with Image.open(png) as picture:
        picture.thumbnail((_PICTURE_SIDE, _PICTURE_SIDE))
        picture.save(target, quality=70)

"""A behavioural model with the design's pins, for simulating the logic around it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.kinds.dual_slope.sizing import Phases
from adcsmith.model.prediction import Floats
from adcsmith.model.tracking import QUIET_RUN
from adcsmith.report.figures import description
from adcsmith.report.pins import buses, pin_role
from adcsmith.report.templating import render

_PLAIN = {
    "input": "single-ended",
    "channels": 1,
    "tracked_bits": 0,
    "output": "parallel",
    "clock": "external",
}
_AMPLIFIER_PINS, _FED_BY = ("vin", "vout", "ibias", "itune", "tune", "gain"), {"vinp": "level", "vinn": "vcm"}
_DIGITAL_INPUTS = ("clk", "rst_n", "en", "sel", "sclk", "tune", "gain", "window", "trim")


def black_box(report: Mapping[str, Any]) -> str:
    """The pins alone, for synthesis. As is the custom, the supplies need `USE_POWER_PINS`."""
    spec, ports, supplies = report["spec"], [], []
    for name, bits in buses(report["interface"]["pins"]).items():
        if (direction := pin_role(name, spec)[0]) in ("power", "ground"):
            supplies.append(name)
        else:
            ports.append(" ".join(filter(None, (f"{direction:<6} wire", bits, name))))
    return render(
        "black_box.v.j2",
        description=description(spec),
        top=report["interface"]["top"],
        ports=ports,
        supplies=supplies,
    )


def behavioural_model(report: Mapping[str, Any], edges_v: Floats | None = None) -> str:
    """Analog pins are `real`, in volts; the supplies are there to be connected but have no effect.

    `edges_v` are a converter's code transitions; without them they are evenly spaced.
    """
    spec, interface = report["spec"], report["interface"]
    values: dict[str, Any] = {}
    before = ""
    if "measured" in report:
        values |= {"measured": report["measured"], **{key: report.get(key) for key in ("gains_db", "timer")}}
        if "adc" in spec:
            inner = [pin for pin in interface["pins"] if not pin.startswith(_AMPLIFIER_PINS)]
            inner += ["vinp", *["vinn"] * (spec["adc"]["input"] == "differential")]
            values["converter_pins"] = [f".{pin}({_FED_BY.get(pin, pin)})" for pin in buses(inner)]
            converter = {
                "spec": spec["adc"],
                "interface": interface | {"top": f"{interface['top']}_adc", "pins": inner},
            }
            before = behavioural_model(converter | {"dac": report["dac"]}, edges_v) + "\n"
    elif spec["kind"] in ("sar", "dual-slope"):
        if spec["kind"] == "sar":
            # On a clock, bottom plates end their sampling half a period early.
            clocked = spec["timing"] == "synchronous"
            early = clocked and SCHEMES[spec["switching"]](spec["resolution"]).samples_on_bottom
            values["sampling_edge"] = "negedge" if early else "posedge"
            values["sampling_clocks"] = 2 if clocked else 1
        else:
            # The middle of the first slope stands for its mean.
            phases, spec = Phases(spec["resolution"]), _PLAIN | spec
            values |= {"sampling_edge": "posedge", "sampling_clocks": phases.pause + phases.slope // 2}
        values["quiet_run"] = QUIET_RUN
        (low, high), count = interface["input_range_v"], 2 ** spec["resolution"]
        edges = np.arange(1, count) if edges_v is None else (edges_v - low) / (high - low) * count
        values["edges"] = [f"edge_at[{code}] = {edge:.4f};" for code, edge in enumerate(edges.tolist(), 1)]
        values["capacitors"] = report.get("dac", {}).get("capacitors", [])
    elif spec["kind"] == "comparator":
        values["delay_ns"] = report["comparator"]["delay_s"] * 1e9
    else:
        dac = SCHEMES[spec["switching"]](spec["resolution"])
        capacitors = values["capacitors"] = report["dac"]["capacitors"]
        unit_f = sum(c["capacitance_f"] for c in capacitors) / sum(c["units"] for c in capacitors)
        values["total_f"] = unit_f * sum(plate.units for plate in dac.side("p"))
    return before + render(
        f"{'sar' if 'edges' in values else spec['kind']}.v.j2",
        description=description(spec),
        interface=interface,
        spec=spec,
        ports=[_port(name, bits, spec) for name, bits in buses(interface["pins"]).items()],
        bits=spec.get("resolution"),
        **values,
    )


def _port(name: str, bits: str, spec: Mapping[str, Any]) -> str:
    direction = pin_role(name, spec)[0]
    if direction in ("power", "ground"):
        kind = "inout  wire"
    elif direction == "output" and name != "vout":
        kind = "output wire" if "adc" in spec else "output reg"
    elif name in _DIGITAL_INPUTS:
        kind = "input  wire"
    else:
        kind = "output real" if name.startswith(("top", "vout")) else "input  real"
    return " ".join(filter(None, (kind, bits, name)))

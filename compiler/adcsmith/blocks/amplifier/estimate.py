"""An amplifier's operating point and figures, from the transistor tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from adcsmith.blocks.amplifier.duty import Duty, response_figures
from adcsmith.blocks.amplifier.sizes import Sized, topology_of
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.model.response import Response
from adcsmith.sizing.nodal import Nodal, NoOperatingPoint, Surroundings
from adcsmith_cells.circuits.matching import folds
from adcsmith_cells.circuits.ota import IN_SERIES
from adcsmith_cells.netlist import Circuit, Fet
from adcsmith_cells.process import Process

UNSOLVED = (NoOperatingPoint, np.linalg.LinAlgError)
HERTZ = np.geomspace(1e-3, 1e10, 66)
_LEAST_DRAIN_V, _SATURATION_MARGIN_V = 0.14, 0.05
_MOST_OFFSET_V = 0.01
_WIDEST_ROW_UM, _ROW_HEIGHT_UM, _FINGER_GAP_UM = 160.0, 4.0, 0.5


@dataclass(frozen=True, eq=False)
class Estimate:
    """An amplifier's operating point, figures and area.

    `strain` is a penalty for transistors out of saturation, over-wide rows and a large systematic offset.
    `area_um2` is that of the parts; `outline_um2` has each row as wide as the widest.
    """

    sized: Sized
    nodal: Nodal
    response: Response
    figures: dict[str, float]
    strain: float
    area_um2: float
    outline_um2: float
    wires_f: Mapping[str, float]


def estimate(
    sized: Sized,
    duty: Duty,
    process: Process,
    wires_f: Mapping[str, float] | None = None,
    corner: Corner = TYPICAL,
) -> Estimate:
    """The estimate for a follower at mid-supply.

    `wires_f` is each net's capacitance to ground; by default, the expected one.
    """
    circuit, supply_v = sized.circuit, duty.supply_v * corner.supply_share
    held = {"vdd": supply_v, "vss": 0.0, "vinp": supply_v / 2} | {
        pin: on * supply_v for pin, on in sized.controls.items()
    }
    wires_f = wires_f or amplifier_wires(circuit, process)
    wires = dict(wires_f)
    wires["vout"] += duty.load_f
    around = Surroundings(
        held, {"ibias": sized.bias_a}, {"vinn": "vout"}, {(net, "vss"): f for net, f in wires.items()}, corner
    )
    nodal = Nodal(circuit, around, process, sized.volts)
    transfer = nodal.transfer("vout", HERTZ)
    plus, minus, supply = (transfer.gains[net] for net in ("vinp", "vinn", "vdd"))
    gain = (plus - minus) / 2
    response = Response(
        HERTZ, gain, np.sqrt((transfer.ohms**2 * nodal.noise_a2(HERTZ)).sum(axis=1)) / np.abs(gain)
    )
    amperes = dict(zip((fet.name for fet in nodal.fets), nodal.amperes.tolist(), strict=True))
    figures = response_figures(response, duty, plus + minus, supply) | {
        "slew_rate_v_per_s": 0.8 * topology_of(duty).slew_rate(sized, amperes, wires["vout"]),
        "offset_v": nodal.volts["vout"] - supply_v / 2,
        "offset_sigma_v": float(np.linalg.norm(transfer.ohms[0] * nodal.mismatch_a()) / abs(gain[0])),
        "power_w": supply_v * (nodal.current_from("vdd") + sized.bias_a),
    }
    rows: dict[object, list[Fet]] = {}
    area_um2 = plates_um2 = sized.capacitor_f / process.mim.farad_per_um2
    for fet in nodal.fets:
        rows.setdefault((fet.row, fet.model), []).append(fet)
        area_um2 += _span_um(fet) * (fet.size.width / 1e3 + _ROW_HEIGHT_UM)
    widest_um = max(sum(map(_span_um, row)) / folds(row) for row in rows.values())
    height_um = sum(
        folds(row) * (max(fet.size.width for fet in row) / 1e3 + _ROW_HEIGHT_UM) for row in rows.values()
    )
    working = np.array([not fet.row.startswith(("switches", IN_SERIES)) for fet in nodal.fets]) & (
        nodal.amperes > sized.bias_a / 20
    )
    needed_v = np.maximum(
        2 * nodal.amperes / np.maximum(nodal.gm, 1e-30) + _SATURATION_MARGIN_V, _LEAST_DRAIN_V
    )
    needed_v += [duty.swing_v * (fet.d == "vout") for fet in nodal.fets]
    strain = 5 * float(np.clip(needed_v - nodal.drain_v, 0, 1)[working].sum())
    strain += max(math.log(widest_um / _WIDEST_ROW_UM), 0.0) + 10 * max(
        abs(figures["offset_v"]) - _MOST_OFFSET_V, 0.0
    )
    return Estimate(
        sized, nodal, response, figures, strain, area_um2, widest_um * height_um + plates_um2, wires_f
    )


def estimate_at(corner: Corner, typical: Estimate, duty: Duty, process: Process) -> Estimate | None:
    """The estimate of the same amplifier and wires at a corner, or None if it finds no operating point."""
    rise_v = duty.supply_v * (corner.supply_share - 1)
    on_p = {net for fet in typical.nodal.fets if fet.model.polarity == "p" for net in (fet.g, fet.s)}
    volts = {net: v + rise_v * (net in on_p) for net, v in typical.nodal.volts.items()}
    volts["vout"] += rise_v / 2
    try:
        return estimate(replace(typical.sized, volts=volts), duty, process, typical.wires_f, corner)
    except UNSOLVED:
        return None


def amplifier_wires(circuit: Circuit, process: Process) -> dict[str, float]:
    wires: dict[str, float] = {}
    for fet in circuit.devices:
        if isinstance(fet, Fet):
            for net in {fet.d, fet.g, fet.s}:
                wires[net] = (
                    wires.get(net, 0.0)
                    + process.fits.amplifier_wire_f
                    + process.fits.amplifier_wire_f_per_um * _span_um(fet)
                )
    return wires


def _span_um(fet: Fet) -> float:
    return fet.size.fingers * (fet.size.length / 1e3 + _FINGER_GAP_UM) + 4 * _FINGER_GAP_UM

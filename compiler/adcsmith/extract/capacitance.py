"""The capacitance between every pair of nets of a traced layout."""

from collections import defaultdict
from collections.abc import Collection

import klayout.db as kdb

from adcsmith.core.parasitics import Parasitics
from adcsmith.extract.coupling import couple
from adcsmith.extract.scene import GATE_LAYER, build_scene
from adcsmith.verification.connectivity import Traced
from adcsmith_cells.process.masks import drawn


def extract_capacitance(
    traced: Traced, focus: Collection[str] = (), rough: Collection[str] = ()
) -> Parasitics:
    """Wires, MOM units and MiM devices, but not what the transistor models hold. It is deterministic.

    The couplings among the nets in `focus` get the precision that an unmarked array's weights need;
    `rough` nets get no more than logic does.
    """
    process = traced.process
    markers = traced.artwork[drawn(process.mom.marker)]
    scene = build_scene(_net_shapes(traced), traced.substrate, markers, process, process.stack)
    logic = _logic_nets(traced)
    farads = couple(scene, process, logic.union(rough), focus, _latch_nets(traced, logic))
    for device in traced.devices:
        if device.kind == "mim" and len(set(device.nets)) == 2:
            pair = (min(device.nets), max(device.nets))
            farads[pair] = farads.get(pair, 0.0) + process.mim.capacitance(
                device.box.width(), device.box.height()
            )
    return Parasitics(dict(sorted(farads.items())))


def _net_shapes(traced: Traced) -> dict[str, dict[str, kdb.Region]]:
    """Each net's regions by layer, with the gates set apart from the rest of the poly."""
    shapes: dict[str, dict[str, kdb.Region]] = defaultdict(dict)
    for layer in traced.layers:
        for net, region in traced.geometry(layer).items():
            shapes[net][layer] = region
    for device in traced.devices:
        if device.kind == "fet":
            shapes[device.nets[1]].setdefault(GATE_LAYER, kdb.Region()).insert(device.box)
    poly = traced.recognition.poly
    for regions in shapes.values():
        if GATE_LAYER in regions:
            regions[poly] = regions[poly] - regions[GATE_LAYER]
    return shapes


def _logic_nets(traced: Traced) -> set[str]:
    """Nets whose every device lies in a standard cell."""
    cells = kdb.Region()
    instances = traced.top.begin_instances_rec()
    instances.targets = [c.cell_index() for c in traced.layout.cells(f"*{traced.process.cells.prefix}*")]
    for found in instances.each():
        cells.insert(found.inst_cell().bbox().transformed(found.trans() * found.inst_trans()))
    outside = set(kdb.Region([kdb.Polygon(device.box) for device in traced.devices]).outside(cells).each())
    logic: set[str] = set()
    analog: set[str] = set()
    for device in traced.devices:
        (analog if kdb.Polygon(device.box) in outside else logic).update(device.nets)
    return logic - analog


def _latch_nets(traced: Traced, logic: set[str]) -> set[str]:
    """The nets of analog cross-coupled pairs that stand on another pair, and those that drive that pair."""
    fets = [device for device in traced.devices if device.kind == "fet"]
    supplies = {fet.nets[3] for fet in fets}
    # A transistor's drain and source may be named either way round.
    channels = {
        (fet.model, drain, gate, source)
        for fet in fets
        for drain, gate, source in (fet.nets[:3], fet.nets[2::-1])
        if not {drain, gate, source} & logic and not {drain, gate} & supplies and drain != gate
    }
    stacked = {
        (model, drain, gate): source for model, drain, gate, source in channels if source not in supplies
    }
    latch = {
        net
        for (model, drain, gate), source in stacked.items()
        if (model, gate, drain) in stacked
        for net in (drain, source)
    }
    return latch | {gate for _, drain, gate, source in channels if drain in latch and source in supplies}

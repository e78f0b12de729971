"""Joins the units' field solutions and the random walks into one capacitance for each pair of nets."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from adcsmith.extract.boxes import Floats, Ints, overlaps
from adcsmith.extract.field import VACUUM_F_PER_NM, Mask
from adcsmith.extract.mim import cut_into_units, plate_bottoms
from adcsmith.extract.scene import SILICON, Scene
from adcsmith.extract.space import index_space
from adcsmith.extract.threads import in_threads
from adcsmith.extract.units import UnitFields, solve_units
from adcsmith.extract.walks import BRIM, Batch, Walkers, hop_table, walk_from_leak, walk_from_surfaces
from adcsmith_cells.process.model import Process

# Walks for each net. About one in eight reaches another net, so these give about 0.4, 2 and 6 percent.
_TOP_PLATE_WALKS, _ANALOG_WALKS, _LOGIC_WALKS = 400_000, 16_000, 1_500
_LATCH_WALKS = 128_000  # an imbalance of 50 aF on such a net can be a millivolt of offset
# A small layout is given more walks, up to this many in all and this many times the above.
_SMALL_LAYOUT_WALKS, _MOST_GENEROUS = 4_000_000, 16
_FOCUS_WALKS = 8_000_000
_MIM_UNIT_WALKS, _MIM_SHARED_REPEATS = 1_000, 6
_MIM_REACH = 2  # in spaces between bottom plates
_STEP_SHARE = 0.4  # of a layer's thickness or least width


def couple(
    scene: Scene,
    process: Process,
    logic_nets: Collection[str] = (),
    focus: Collection[str] = (),
    latch_nets: Collection[str] = (),
) -> dict[tuple[str, str], float]:
    """Farads between nets, without the MiM devices themselves.

    `logic_nets` are given fewer walks, and `latch_nets` more.
    """
    if not (scene.role[scene.layer] != SILICON).any():
        return {}
    scene, mim_tiles, mim_tile = cut_into_units(scene, _MIM_REACH * process.mim.bottom_space)
    units = solve_units(scene, process)
    is_top = np.bincount(scene.net[units.mesh | (mim_tile >= 0)], minlength=len(scene.nets)) > 0
    walks = _walks_by_net(scene, is_top, mim_tile, logic_nets)
    walks = np.maximum(walks, _LATCH_WALKS * np.isin(scene.nets, list(latch_nets)))
    if focus:
        walks[[net in focus for net in scene.nets]] = np.maximum(_FOCUS_WALKS // len(focus), walks.max())
    walkers, counts = _walkers(scene, units, process, is_top, walks)
    space = index_space(scene)
    found: dict[tuple[int, int], float] = defaultdict(float)

    def record(net: int, to_net: Floats) -> None:
        for other in np.flatnonzero(to_net).tolist():
            if other != net:
                found[min(net, other), max(net, other)] += float(to_net[other])

    for net, rows in _by_net(units.pairs[:, 0]):
        record(net, np.bincount(units.pairs[rows, 1], units.farads[rows]).astype(float))
    for leak in units.leaks:
        for net, rows in _by_net(scene.net[leak.boxes]):
            to_net = np.zeros(len(scene.nets))
            walk_from_leak(space, walkers, leak.boxes[rows], leak.points, leak.farads_per_point, to_net)
            record(net, to_net)

    def walk(job: tuple[int, Batch]) -> tuple[int, Ints, Floats]:
        to_net = np.zeros(len(scene.nets))
        walk_from_surfaces(space, walkers, job[1], to_net)
        return job[0], np.flatnonzero(to_net), to_net[to_net != 0]

    batches = _batches(scene, process, counts, mim_tiles, mim_tile)
    jobs = [(net, batch.part(rows)) for batch in batches for net, rows in _by_net(scene.net[batch.sources])]
    for net, others, farads in in_threads(walk, jobs):
        record(net, np.bincount(others, farads).astype(float))
    named = (((scene.nets[a], scene.nets[b]), farads) for (a, b), farads in found.items())
    return dict(sorted(((min(pair), max(pair)), farads) for pair, farads in named))


def _by_net(nets: Ints) -> list[tuple[int, Ints]]:
    order = np.argsort(nets, kind="stable")
    numbers, starts = np.unique(nets[order], return_index=True)
    return list(zip(numbers.tolist(), np.split(order, starts[1:]), strict=False))


def _walks_by_net(scene: Scene, is_top: Mask, mim_tile: Ints, logic_nets: Collection[str]) -> Ints:
    walks = np.array([_LOGIC_WALKS if net in logic_nets else _ANALOG_WALKS for net in scene.nets])
    walks[is_top] = _TOP_PLATE_WALKS
    # A power of two, so that a small edit to the layout seldom changes every net's walks.
    walks *= 2 ** int(np.log2(np.clip(_SMALL_LAYOUT_WALKS / walks.sum(), 1, _MOST_GENEROUS)))
    mim_units = np.unique(np.column_stack([scene.net, mim_tile])[mim_tile >= 0], axis=0)
    return np.maximum(walks, _MIM_UNIT_WALKS * np.bincount(mim_units[:, 0], minlength=len(walks)))


def _walkers(
    scene: Scene, units: UnitFields, process: Process, is_top: Mask, walks: Ints
) -> tuple[Walkers, Floats]:
    """What the walks need to know, and how many start from each box."""
    step = _steps(scene, process)
    silicon = scene.role[scene.layer] == SILICON

    sizes = np.hstack([scene.boxes[:, 2:] - scene.boxes[:, :2], np.diff(scene.heights)[scene.layer]])
    x, y, z = sizes.T + 2 * BRIM * step[scene.layer]
    surface = 2 * (x * y + x * z + y * z) / step[scene.layer] * ~(silicon | units.mesh)
    net_surface = np.bincount(scene.net, surface, len(scene.nets))
    density = (walks / np.maximum(net_surface, 1))[scene.net]

    in_window = np.zeros(len(scene.boxes), bool)
    in_window[overlaps(scene.boxes, units.windows)[0]] = True
    substrate_layer = scene.layers.index(process.front.well)
    walkers = Walkers(
        boxes=np.pad(scene.boxes, ((0, 1), (0, 0))),
        net=np.append(scene.net, 0),
        layer=np.append(scene.layer, substrate_layer),
        tile=np.append(scene.tile, -1),
        in_window=np.append(in_window & np.isin(scene.layer, scene.in_unit), False),
        plate_bottom=np.append(plate_bottoms(scene), -1),
        rank=np.append(np.where(silicon, 0, 1 + is_top[scene.net]), 0),
        density=np.append(density, 0),
        heights=scene.heights,
        role=scene.role,
        step=step,
        permittivity=_permittivities(scene),
        windows=units.windows,
        floor=units.floor,
        ceiling=units.ceiling,
        hops=hop_table(),
    )
    return walkers, surface * density


def _steps(scene: Scene, process: Process) -> Ints:
    """How far off each layer its walks start: well inside any gap that the rules allow."""
    widths = {metal.name: min(metal.width, metal.space) for metal in process.metals}
    narrowest = np.array([widths.get(name, min(widths.values())) for name in scene.layers])
    gaps = scene.heights[:, :1] - scene.heights[:, 1]
    gaps = np.where(gaps > 0, gaps, gaps.max())
    metal = np.isin(scene.layers, list(widths))
    room = np.where(metal, np.minimum(gaps[:, metal].min(axis=1), gaps[metal].min(axis=0)), narrowest)
    size = np.minimum.reduce([narrowest, room, np.diff(scene.heights)[:, 0]])
    return np.ceil(_STEP_SHARE * size).astype(np.int64)


def _batches(scene: Scene, process: Process, counts: Floats, mim_tiles: Ints, mim_tile: Ints) -> list[Batch]:
    """Every box's walks, seeded so that its twin in a mirrored net runs their mirror images.

    The units of a MiM array all run the same walks to the plates around them, so that the error there is
    one of gain and not of linearity. What lies further off differs from unit to unit, and so do its walks.
    """
    left, right = np.full(len(scene.nets), scene.boxes.max()), np.full(len(scene.nets), scene.boxes.min())
    np.minimum.at(left, scene.net, scene.boxes[:, 0])
    np.maximum.at(right, scene.net, scene.boxes[:, 2])
    seeds = _seeds(scene.boxes, scene.layer, (left + right)[scene.net], np.zeros_like(scene.net))

    in_unit = np.flatnonzero(mim_tile >= 0)
    tiles = mim_tiles[mim_tile[in_unit]]
    size = tiles[:, 2:] - tiles[:, :2]
    floor = scene.stack.heights[process.metals[process.mim.level - 1].name][0]
    zones = np.zeros((len(scene.boxes), 5), np.int64)
    zones[in_unit] = np.column_stack([tiles + np.hstack([-size, size]), np.full(len(tiles), floor)])
    shared = _seeds(scene.boxes[in_unit], scene.layer[in_unit], tiles[:, 0] + tiles[:, 2], tiles[:, 1])
    return [
        Batch(np.arange(len(scene.boxes)), counts, seeds, zones, inside=False, repeats=1),
        Batch(in_unit, counts[in_unit], shared, zones[in_unit], inside=True, repeats=_MIM_SHARED_REPEATS),
    ]


def _seeds(boxes: Ints, layers: Ints, twice_axis: Ints, base: Ints) -> Ints:
    """A number from each box's layer, size, height above `base` and distance from an upright axis."""
    left, bottom, right, top = boxes.T
    seeds = layers
    for feature in (right - left, top - bottom, bottom - base, np.abs(left + right - twice_axis)):
        seeds = seeds * 1_000_003 + feature
    return seeds


def _permittivities(scene: Scene) -> Floats:
    """Farads per nanometre for field between two layers: the films between them, or those beside them."""
    table = np.zeros((len(scene.layers),) * 2)
    for a, b in np.ndindex(table.shape):
        (low, lower_top), (upper_bottom, high) = np.sort(scene.heights[[a, b]], axis=0).tolist()
        if upper_bottom > lower_top:
            table[a, b] = scene.stack.across(lower_top, upper_bottom)
        else:
            fringe = (high - low) / 2
            table[a, b] = scene.stack.along(max(low - fringe, 0), high + fringe)
    return table * VACUUM_F_PER_NM

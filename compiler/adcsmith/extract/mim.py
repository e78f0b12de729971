"""MiM arrays: which nets are their top plates, and the tiles in which those repeat."""

from dataclasses import replace

import numpy as np

from adcsmith.extract.boxes import Ints, overlaps
from adcsmith.extract.field import Mask
from adcsmith.extract.scene import PLATE, UNDER_PLATE, Scene, cut_at, unit_tiles


def plate_bottoms(scene: Scene) -> Ints:
    """For each box of a MiM plate, the net under it; -1 for every other box."""
    plates, under = (np.flatnonzero(scene.role[scene.layer] == role) for role in (PLATE, UNDER_PLATE))
    i, j = overlaps(scene.boxes[plates], scene.boxes[under])
    bottoms = np.full(len(scene.boxes), -1)
    bottoms[plates[i]] = scene.net[under[j]]
    return bottoms


def cut_into_units(scene: Scene, reach: int) -> tuple[Scene, Ints, Ints]:
    """Cut the arrays' top plates into a piece for each unit, up to `reach` from its plate.

    Gives the new scene, the tiles, and the tile of each box or -1.
    """
    bottoms = plate_bottoms(scene)
    plates = np.flatnonzero((bottoms >= 0) & (bottoms != scene.net))
    terminals = np.column_stack([scene.net[plates], bottoms[plates]])
    is_top = _is_shared(terminals, len(scene.nets))
    tiles = unit_tiles(scene.boxes[plates[is_top[terminals].any(axis=1)]], reach)
    rows = np.column_stack([scene.boxes, scene.net, scene.layer, scene.tile])
    rows, tile = cut_at(rows, is_top[scene.net] & (scene.tile < 0), tiles)
    net, layer, mom_tile = rows[:, 4:].T.copy()
    return replace(scene, boxes=rows[:, :4].copy(), net=net, layer=layer, tile=mom_tile), tiles, tile


def _is_shared(terminals: Ints, net_count: int) -> Mask:
    """The nets, other than the substrate's, that have capacitors to more than two others."""
    shared = np.bincount(np.unique(terminals, axis=0).ravel(), minlength=net_count) > 2
    shared[0] = False
    return shared

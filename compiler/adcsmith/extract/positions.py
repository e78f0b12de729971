"""Where things lie: the units of each capacitor, and the spot at which two nets come closest."""

from collections import defaultdict
from collections.abc import Callable

import klayout.db as db
import numpy as np

from adcsmith.verification.artwork import UM_PER_UNIT, to_um
from adcsmith.verification.connectivity import Traced

_REACHES_NM = (400, 1500, 6000)


def unit_moments(traced: Traced) -> dict[tuple[str, str], tuple[float, float, float]]:
    """`Parasitics.moments`, with x and y from the middle of the layout."""
    middle = np.array(to_um(traced.top.bbox().center()))
    units: dict[tuple[str, str], list[tuple[float, ...]]] = defaultdict(list)
    for device in traced.devices:
        if device.kind in ("mom", "mim"):
            farads = device.parameters.get("c") or traced.process.mim.capacitance(
                device.box.width(), device.box.height()
            )
            units[device.nets[0], device.nets[1]].append((farads, *to_um(device.box.center())))
    tops = {top for top, _ in units}
    centres = {
        top: np.median([u[1:] for pair, each in units.items() if pair[0] == top for u in each], axis=0)
        for top in tops
    }
    moments = {}
    for pair, each in units.items():
        weights, places = np.array(each)[:, 0], np.array(each)[:, 1:]
        x, y = weights @ (places - middle)
        moments[pair] = (float(x), float(y), float(weights @ ((places - centres[pair[0]]) ** 2).sum(axis=1)))
    return moments


def unit_places(traced: Traced, top: str, name: Callable[[str], str]) -> dict[str, list[db.DBox]]:
    """The units under one top plate, in µm, by the `name` of their bottom plate."""
    places: dict[str, list[db.DBox]] = defaultdict(list)
    for device in traced.devices:
        if device.kind in ("mom", "mim") and name(device.nets[0]) == top:
            places[name(device.nets[1])].append(device.box.to_dtype(UM_PER_UNIT))
    return dict(places)


def meeting_place(traced: Traced, a: str, b: str) -> db.Polygon:
    """The largest patch of `b` near `a`, outside the array; failing that, the units between them."""
    units = db.Region([db.Polygon(d.box) for d in traced.devices if d.kind in ("mom", "mim") and a in d.nets])
    array = db.Region(units.bbox().enlarged(_REACHES_NM[0]))

    def wiring(net: str) -> db.Region:
        layers = (
            traced.geometry(metal.name).get(net, db.Region()) - array for metal in traced.process.metals
        )
        return sum(layers, db.Region()).merged()

    ours, theirs = wiring(a), wiring(b)
    own = [device.box for device in traced.devices if {a, b} == set(device.nets)]
    for reach in _REACHES_NM[: 2 if own else None]:
        if not (near := theirs & ours.sized(reach)).is_empty():
            return max(near.each_merged(), key=lambda patch: patch.area())
    return db.Polygon(sum(own, db.Box()) if own else (theirs + ours).bbox())

"""How much of a layout each metal covers."""

from adcsmith.verification.connectivity import Traced
from adcsmith_cells.process.masks import drawn


def metal_density(traced: Traced) -> dict[str, float]:
    """As a share of the top cell's bounding box."""
    process, whole = traced.process, traced.top.bbox().area()
    return {
        metal.name: round(traced.artwork[drawn(metal.name)].area() / whole, 4)
        for metal in process.metals[: process.top_level + 1]
    }

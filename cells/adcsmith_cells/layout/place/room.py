"""Finding a place for a small block in the room that the others leave."""

from collections.abc import Iterator, Sequence
from itertools import product

from klayout.db import Box, Vector

from adcsmith_cells.layout.cell import mirrored_at, round_up


def nearest_place(
    block: Box,
    target: Box,
    whole: Box,
    taken: Sequence[Box],
    gap: Vector,
    pitch: tuple[int, int],
    paired: bool,
) -> Box:
    """The free place nearest to `target`, among those that add least to the height of `whole`.

    A `paired` block leaves room for its mirror image. Its corner is on multiples of `pitch`.
    """
    width, height, flip = block.width(), block.height(), mirrored_at(whole.right)
    last = ((whole.right - gap.x) // 2 if paired else whole.right) - width
    if paired:
        taken = [*taken, *(flip * box for box in taken)]

    def starts(spans: list[tuple[int, int]], size: int, apart: int) -> Iterator[int]:
        for low, high in spans:
            yield from (low - apart - size, low, high - size, high + apart)

    xs = {0, last, *starts([(box.left, box.right) for box in taken], width, gap.x)}
    ys = {0, *starts([(box.bottom, box.top) for box in taken], height, gap.y)}
    places = (
        block.moved(x // pitch[0] * pitch[0], round_up(y, pitch[1]))
        for x, y in product(sorted(xs), sorted(ys))
        if 0 <= x <= max(last, 0) and y >= 0
    )

    def cost(place: Box) -> tuple[int, int]:
        away = place.center() - target.center()
        return max(place.top, whole.top), abs(away.x) + abs(away.y)

    return next(
        place for place in sorted(places, key=cost) if not any(map(place.enlarged(gap).overlaps, taken))
    )

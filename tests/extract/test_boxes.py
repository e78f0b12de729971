import klayout.db as kdb
import numpy as np
import pytest

from adcsmith.extract.boxes import areas, difference, overlaps, region_boxes


def random_boxes(seed, count=60):
    rng = np.random.default_rng(seed)
    corner = rng.integers(-40, 40, (count, 2)) * 250
    return np.hstack([corner, corner + rng.integers(1, 25, (count, 2)) * 250])


def region(boxes):
    return kdb.Region([kdb.Polygon(kdb.Box(*box)) for box in boxes.tolist()])


@pytest.mark.parametrize("seed", range(10))
def test_boxes_cover_a_region_once_and_mirror_with_it(seed):
    drawn = region(random_boxes(seed))
    boxes = region_boxes(drawn)
    assert (region(boxes) ^ drawn).is_empty()
    assert areas(boxes).sum() == drawn.area()
    mirrored = region_boxes(drawn.transformed(kdb.Trans.M90))[:, [2, 1, 0, 3]] * (-1, 1, -1, 1)
    assert sorted(mirrored.tolist()) == sorted(boxes.tolist())


def test_a_slanted_edge_keeps_its_area():
    diamond = kdb.Polygon([kdb.Point(*p) for p in ((0, -1000), (1000, 0), (0, 1000), (-1000, 0))])
    assert areas(region_boxes(kdb.Region(diamond))).sum() == pytest.approx(2e6, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_overlaps_and_difference_agree_with_klayout(seed):
    a, b = random_boxes(seed), random_boxes(seed + 100)
    expected = [
        (i, j)
        for i, one in enumerate(a.tolist())
        for j, other in enumerate(b.tolist())
        if kdb.Box(*one).overlaps(kdb.Box(*other))
    ]
    assert sorted(zip(*overlaps(a, b), strict=True)) == expected
    whole = np.array([-20_000, -20_000, 20_000, 20_000])
    assert (region(difference(whole, b)) ^ (region(whole[None]) - region(b))).is_empty()

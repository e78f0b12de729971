import klayout.db as db
import pytest

from adcsmith_cells.layout.export import to_component
from adcsmith_cells.process import PROCESS_NAMES, load_process
from support.layouts import SKY130, drawn, drawn_clean, random_logic


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (1, 60), (2, 150)])
def test_random_logic_is_clean(seed, size, tmp_path):
    cell, _ = drawn_clean(random_logic(seed, size), tmp_path)
    ports = to_component(cell, SKY130).ports
    assert {port.name for port in ports} == {"a", "b", "y", "dvdd", "vss"}
    assert {port.port_type for port in ports} == {"electrical"}


@pytest.mark.parametrize("name", PROCESS_NAMES)
def test_logic_stands_in_a_closed_and_grounded_ring(name, tmp_path):
    process = load_process(name)
    cell, traced = drawn_clean(random_logic(3, 30, process), tmp_path, process)
    rows = sum((child.trans * child.cell.outline for child in cell.children), db.Box())
    (ring,) = (each for each in drawn(traced, process.front.tap).each() if rows.inside(each.bbox()))
    assert ring.holes() == 1
    assert ring.bbox().inside(rows.enlarged(1000))
    assert ring.bbox().inside(cell.outline)
    # By metal, and not only through the substrate.
    lowest = drawn(traced, process.metals[0].name).covering(db.Region(ring))
    rail = db.Region(db.Box(rows.left, rows.bottom, rows.right, rows.bottom + 1))
    assert lowest.covering(rail).count() == 1
    assert (db.Region(ring) - traced.geometry(process.metals[0].name)["vss"]).is_empty()

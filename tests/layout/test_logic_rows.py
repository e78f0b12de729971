import pytest

from adcsmith_cells.layout.export import to_component
from support.layouts import SKY130, drawn_clean, random_logic


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (1, 60), (2, 150)])
def test_random_logic_is_clean(seed, size, tmp_path):
    cell, _ = drawn_clean(random_logic(seed, size), tmp_path)
    ports = to_component(cell, SKY130).ports
    assert {port.name for port in ports} == {"a", "b", "y", "dvdd", "vss"}
    assert {port.port_type for port in ports} == {"electrical"}

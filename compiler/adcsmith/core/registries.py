"""The registries of block topologies, of characterisation benches, and of names that were released."""

from collections.abc import Callable
from typing import Any

from adcsmith_cells.errors import PluginError
from adcsmith_cells.registry import Registry

# By `<role>.<topology>`, such as `comparator.strongarm`: a subclass of that role's interface.
BLOCKS: Registry[Any] = Registry("adcsmith.blocks")
# By table, or by `corners.<family>` for the rows of the corner table.
TABLES: Registry[Any] = Registry("adcsmith.tables")
# By the public name, which a general package forwards to the kind or block that now holds it.
_RELEASED: Registry[Any] = Registry("adcsmith.released")


def topologies(role: str) -> tuple[str, ...]:
    """The names of a role's registered topologies, sorted."""
    return tuple(name.partition(".")[2] for name in BLOCKS.names if name.startswith(f"{role}."))


def topology(role: str, name: str) -> Any:
    if name not in topologies(role):
        raise PluginError(
            f"there is no {role} topology '{name}'; install its package, or use {', '.join(topologies(role))}"
        )
    return BLOCKS.load(f"{role}.{name}")


def released_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a package, which forwards its released names."""

    def forward(name: str) -> Any:
        if f"{module}.{name}" not in _RELEASED.names:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return _RELEASED.load(f"{module}.{name}")

    return forward

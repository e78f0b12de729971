"""Plug-ins, found through the entry points of the installed distributions."""

from functools import cache, cached_property
from importlib.metadata import EntryPoint, EntryPoints, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Generic, TypeVar, cast

from adcsmith_cells.errors import PluginError

T = TypeVar("T")


@cache
def _installed() -> EntryPoints:
    """The entry points of all groups. The scan reads every distribution's metadata, so it is done once."""
    return cast(EntryPoints, entry_points())  # Python 3.11 returns another class with the same `select`


def _distribution(entry: EntryPoint) -> str:
    return f"{entry.dist.name} {entry.dist.version}" if entry.dist else "an unknown distribution"


class Registry(Generic[T]):
    """The objects that installed distributions declare in one entry-point group.

    An entry is imported only when it is loaded, so a broken plug-in does not affect the others.
    """

    def __init__(self, group: str) -> None:
        self.group = group
        self._loaded: dict[str, T] = {}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The declared names, sorted."""
        return tuple(sorted(_installed().select(group=self.group).names))

    def load(self, name: str) -> T:
        """The named object. Raises `KeyError` for an unknown name, and `PluginError` for a broken entry."""
        if name not in self._loaded:
            entry = self._entry(name)
            try:
                self._loaded[name] = entry.load()
            except Exception as error:
                raise PluginError(
                    f"cannot load '{name}' ({self.group}) from {_distribution(entry)}: "
                    f"{type(error).__name__}: {error}. Upgrade or uninstall that package."
                ) from error
        return self._loaded[name]

    def source(self, name: str) -> str:
        """The name and version of the distribution that declares `name`."""
        return _distribution(self._entry(name))

    def locations(self, name: str) -> list[Path]:
        """The folders or the single file of the top-level package that holds `name`. Nothing is imported."""
        spec = find_spec(self._entry(name).module.partition(".")[0])
        if spec is None:
            return []
        if spec.submodule_search_locations:
            return [Path(folder) for folder in spec.submodule_search_locations]
        return [Path(spec.origin)] if spec.origin else []

    def _entry(self, name: str) -> EntryPoint:
        claims = list(_installed().select(group=self.group, name=name))
        if not claims:
            raise KeyError(name)
        if len(claims) > 1:
            sources = " and ".join(sorted(map(_distribution, claims)))
            raise PluginError(f"'{name}' ({self.group}) is declared by {sources}. Keep only one of them.")
        return claims[0]

"""The registry of kinds. A kind's entry is data, so that reading a spec imports only that kind's keys."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Any

from adcsmith_cells.errors import PluginError
from adcsmith_cells.registry import Registry


@dataclass(frozen=True, kw_only=True)
class Kind:
    """The object of an `adcsmith.kinds` entry point. Its parts are written `module:name`."""

    name: str
    spec: str  # a subclass of `adcsmith.spec.Document`
    design: str  # a subclass of `adcsmith.design.base.Design`
    report: str  # an `adcsmith.design.parts.ReportParts`
    player: str | None = None  # a subclass of `adcsmith.design.playback.Player`, if it takes a recording
    aliases: tuple[str, ...] = ()
    rank: int = 100  # its place in lists; the first kind is the default
    selectable: bool = True  # false if only another kind's spec leads to it, and no `kind:` does
    simulated: bool = False  # whether a build's figures depend on ngspice
    tile_refusal: str | None = None  # why `tapeout` cannot take it


KINDS: Registry[Kind] = Registry("adcsmith.kinds")


@cache
def selectable_kinds() -> tuple[Kind, ...]:
    """The kinds that a spec can name, in order. A broken plug-in is left out until a spec names it."""
    found = []
    for name in KINDS.names:
        with suppress(PluginError):
            found.append(KINDS.load(name))
    return tuple(sorted((kind for kind in found if kind.selectable), key=lambda kind: kind.rank))


def default_kind() -> Kind:
    return selectable_kinds()[0]


def kind_part(kind: Kind, reference: str) -> Any:
    """Import one of a kind's parts."""
    try:
        return resolve_name(reference)
    except (ImportError, AttributeError, ValueError) as error:
        raise PluginError(
            f"the kind '{kind.name}' from {KINDS.source(kind.name)} cannot load {reference}: {error}. "
            "Run 'adcsmith doctor', or upgrade that package."
        ) from error

"""adcsmith: a YAML spec in, a verified ADC layout out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from adcsmith.core.version import VERSION

if TYPE_CHECKING:
    from adcsmith.api import build, component, predict, schema, simulate, sweep, tapeout, verify
    from adcsmith.core.errors import AdcsmithError, InputError, ToolError
    from adcsmith.spec import load_spec
    from adcsmith_cells.errors import KitError, LayoutError

__version__ = VERSION

__all__ = [
    "AdcsmithError",
    "InputError",
    "KitError",
    "LayoutError",
    "Spec",
    "ToolError",
    "build",
    "component",
    "doctor",
    "load_spec",
    "predict",
    "schema",
    "simulate",
    "sweep",
    "tapeout",
    "verify",
]

# Each name is imported on first use, so that `adcsmith --help` loads none of them.
_HOMES = {
    **dict.fromkeys(
        ("build", "component", "doctor", "predict", "schema", "simulate", "sweep", "tapeout", "verify"),
        "adcsmith.api",
    ),
    **dict.fromkeys(("AdcsmithError", "InputError", "ToolError"), "adcsmith.core.errors"),
    **dict.fromkeys(("Spec", "load_spec"), "adcsmith.spec"),
    **dict.fromkeys(("KitError", "LayoutError"), "adcsmith_cells.errors"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'adcsmith' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

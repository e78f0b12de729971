"""What `switching: auto` and `topology: auto` may stand for."""

from itertools import product
from typing import TYPE_CHECKING, Any

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.core.errors import InputError
from adcsmith.kinds.sar.combinations import refuse_senseless

if TYPE_CHECKING:
    from adcsmith.spec.model import Spec

AUTO = "auto"
# No ladder: it takes twenty times the energy, and other values of other keys.
_ARRAYS = ("binary", "bridge", "segmented")


def open_keys(spec: "Spec") -> list[str]:
    chosen = {"switching": spec.switching, "dac.topology": spec.dac.topology}
    return [key for key, value in chosen.items() if value == AUTO]


def candidates(spec: "Spec") -> list["Spec"]:
    """Those that agree with the other keys, which keep their values. Raises `InputError` if none does."""
    if (keys := open_keys(spec)) and spec.kind != "sar":
        raise InputError(f"'auto' goes by a whole converter's energy; name one for a {spec.kind}", keys[0])
    if spec.switching == "two-bit" and spec.dac.topology == AUTO:
        raise InputError("two bits a step leave no choice; write 'dac: r2r'", "dac.topology")
    schemes = (*SCHEMES, "two-bit") if spec.switching == AUTO else (spec.switching,)
    topologies = _ARRAYS if spec.dac.topology == AUTO else (spec.dac.topology,)
    found, refusals = [], []
    for switching, topology in product(schemes, topologies):
        chosen: dict[str, Any] = {"switching": switching}
        chosen["dac"] = spec.dac.model_copy(update={"topology": topology})
        try:
            refuse_senseless(candidate := spec.model_copy(update=chosen))
            found.append(candidate)
        except InputError as refusal:
            refusals.append(refusal)
    if not found:
        raise commonest(refusals, but=keys)
    return found


def commonest(refusals: list[InputError], but: list[str]) -> InputError:
    """The first of those about the key that stops most candidates, other than the keys left open."""
    keys = [refusal.key for refusal in refusals]
    return max(refusals, key=lambda refusal: (refusal.key not in but, keys.count(refusal.key)))

"""Devices in parallel folded into one, the same way for a layout and for a schematic."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from adcsmith.errors import InputError
from adcsmith.verification.artwork import to_um
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.devices import MOM_MODEL, Kind
from adcsmith.verification.schematic import Element

TERMINALS: Mapping[Kind, tuple[str, ...]] = {
    "fet": ("D", "G", "S", "B"),
    "mim": ("TOP", "BOTTOM"),
    "mom": ("TOP", "BOTTOM"),
    "diode": ("A", "C"),
}
# What must agree for devices to fold, and what then adds up.
SHAPE: Mapping[Kind, tuple[str, ...]] = {"fet": ("l",), "mim": ("w", "l"), "mom": ("c",), "diode": ()}
AMOUNT: Mapping[Kind, str] = {"fet": "w", "mim": "m", "mom": "m", "diode": "area"}

Wiring = tuple[str, tuple[str, ...]]


@dataclass(frozen=True)
class Group:
    """Like devices on the same nets. `name` and `at_um` are those of the first."""

    kind: Kind
    model: str
    nets: tuple[str, ...]
    shape: tuple[float, ...]
    amount: float
    name: str = ""
    at_um: tuple[float, float] | None = None

    @property
    def wiring(self) -> Wiring:
        """The model and nets, with source and drain in a fixed order."""
        if self.kind != "fet":
            return self.model, self.nets
        drain, gate, source, bulk = self.nets
        return self.model, (min(drain, source), gate, max(drain, source), bulk)

    @property
    def sizes(self) -> dict[str, float]:
        """Rounded to what a netlist's text can hold: far finer than one step of the grid."""
        sizes = {AMOUNT[self.kind]: self.amount, **dict(zip(SHAPE[self.kind], self.shape, strict=True))}
        return {key: _rounded(value) for key, value in sizes.items()}


def device_kinds(traced: Traced) -> dict[str, Kind]:
    """Every model that the tracer can find, in lower case."""
    kinds: dict[str, Kind] = {MOM_MODEL: "mom", traced.process.mim.model.lower(): "mim"}
    for diode in traced.recognition.diodes:
        kinds[diode.model.lower()] = "diode"
    for fet in traced.recognition.fets:
        kinds[fet.model.lower()] = "fet"
        if fet.narrow:
            kinds[fet.narrow[1].lower()] = "fet"
    return kinds


def layout_groups(traced: Traced) -> list[Group]:
    return _folded(
        Group(
            device.kind,
            device.model.lower(),
            device.nets,
            _shape(device.parameters[key] for key in SHAPE[device.kind]),
            device.parameters.get(AMOUNT[device.kind], 1),
            at_um=to_um(device.box.center()),
        )
        for device in traced.devices
    )


def schematic_groups(elements: Iterable[Element], kinds: Mapping[str, Kind]) -> list[Group]:
    """The kit's `mult` and `mf` scale only the mismatch of a model, so `m` alone counts copies."""
    groups = []
    for element in elements:
        kind = kinds[element.model]
        if len(element.nets) != len(TERMINALS[kind]):
            raise InputError(f"{element.where}: give {element.name} {len(TERMINALS[kind])} nets.")
        shape = _shape(element.number(key) for key in SHAPE[kind])
        amount = element.copies * (1 if AMOUNT[kind] == "m" else element.number(AMOUNT[kind]))
        groups.append(Group(kind, element.model, element.nets, shape, amount, element.name))
    return _folded(groups)


def _shape(lengths: Iterable[float]) -> tuple[float, ...]:
    """Sorted, since a plate turned by 90° is the same plate."""
    return tuple(sorted(map(_rounded, lengths)))


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _folded(groups: Iterable[Group]) -> list[Group]:
    folded: dict[tuple[Wiring, tuple[float, ...]], Group] = {}
    for group in groups:
        first = folded.get(key := (group.wiring, group.shape))
        folded[key] = replace(first, amount=first.amount + group.amount) if first else group
    return list(folded.values())

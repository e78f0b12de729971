"""Devices in parallel, and resistors in series, folded into one, alike for a layout and a schematic."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from adcsmith.core.errors import InputError
from adcsmith.verification.artwork import to_um
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.devices import MOM_MODEL, Kind
from adcsmith.verification.schematic import Element

TERMINALS: Mapping[Kind, tuple[str, ...]] = {
    "fet": ("D", "G", "S", "B"),
    "mim": ("TOP", "BOTTOM"),
    "mom": ("TOP", "BOTTOM"),
    "diode": ("A", "C"),
    "resistor": ("A", "B"),
}
# What must agree for devices to fold, and what then adds up.
SHAPE: Mapping[Kind, tuple[str, ...]] = {
    "fet": ("l",),
    "mim": ("w", "l"),
    "mom": ("c",),
    "diode": (),
    "resistor": ("w", "l"),
}
AMOUNT: Mapping[Kind, str] = {"fet": "w", "mim": "m", "mom": "m", "diode": "area", "resistor": "m"}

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
        """The model and nets, with ends that are alike in a fixed order."""
        if self.kind == "resistor":
            return self.model, tuple(sorted(self.nets))
        if self.kind != "fet":
            return self.model, self.nets
        drain, gate, source, bulk = self.nets
        return self.model, (min(drain, source), gate, max(drain, source), bulk)

    @property
    def sizes(self) -> dict[str, float]:
        """Rounded to what a netlist's text can hold: far finer than one step of the grid."""
        sizes = {AMOUNT[self.kind]: self.amount, **dict(zip(SHAPE[self.kind], self.shape, strict=True))}
        return {key: _rounded(value) for key, value in sizes.items()}


@dataclass(frozen=True)
class Model:
    """What a model name stands for. `sizes` are those that the name itself fixes."""

    kind: Kind
    name: str
    sizes: Mapping[str, float] = field(default_factory=dict)
    units_per_um: float = 1.0
    by_sides: bool = False
    bends: str = ""


def device_models(traced: Traced) -> dict[str, Model]:
    """Every model that the tracer can find, in lower case, with or without its library's prefix."""
    recognition = traced.recognition
    models = [Model("mom", MOM_MODEL), Model("mim", traced.process.mim.model)]
    models += [
        Model("diode", each.model, {}, each.units_per_um, each.by_sides) for each in recognition.diodes
    ]
    models += [Model("resistor", each.model, bends=each.bends) for each in recognition.resistors]
    named = {model.name: model for model in models}
    for resistor in recognition.resistors:
        for suffix, width in resistor.widths.items():
            named[f"{resistor.model}_{suffix}"] = Model("resistor", resistor.model, {"w": width})
    for fet in recognition.fets:
        # The narrow model is the same device, and netlists use either name for it.
        named |= dict.fromkeys((fet.model, *(fet.narrow or ())[1:]), Model("fet", fet.model))
    return {
        spelt.lower(): model for name, model in named.items() for spelt in (name, name.rpartition("__")[2])
    }


def layout_groups(traced: Traced, models: Mapping[str, Model], pins: Collection[str]) -> list[Group]:
    groups = (
        Group(
            device.kind,
            models[device.model.lower()].name,
            device.nets[: len(TERMINALS[device.kind])],
            _shape(device.kind, device.parameters),
            _amount(device.kind, device.parameters),
            at_um=to_um(device.box.center()),
        )
        for device in traced.devices
    )
    return _reduced(groups, pins)


def schematic_groups(
    elements: Iterable[Element], models: Mapping[str, Model], pins: Collection[str]
) -> list[Group]:
    """The PDK's `mult` and `mf` scale only the mismatch of a model, so `m` alone counts copies."""
    groups = []
    for element in elements:
        model = models[element.model]
        kind, count = model.kind, len(TERMINALS[model.kind])
        if len(element.nets) not in (count, count + (kind == "resistor")):
            raise InputError(f"{element.where}: give {element.name} {count} nets.")
        if element.number(model.bends, 0):
            raise InputError(f"{element.where}: {element.name} has bends. LVS knows only straight strips.")
        keys = [key for key in (*SHAPE[kind], AMOUNT[kind]) if key != "m"]
        keys = ["w", "l"] if model.by_sides else keys
        sizes = {key: model.sizes.get(key) or _in_pdk_units(key, element.number(key), model) for key in keys}
        amount = element.copies * _amount(kind, sizes)
        groups.append(
            Group(kind, model.name, element.nets[:count], _shape(kind, sizes), amount, element.name)
        )
    return _reduced(groups, pins)


def _amount(kind: Kind, sizes: Mapping[str, float]) -> float:
    if kind == "diode" and "area" not in sizes:
        return sizes["w"] * sizes["l"]
    return sizes.get(AMOUNT[kind], 1)


def _in_pdk_units(key: str, value: float, model: Model) -> float:
    """Netlists give sizes in metres, in µm or in the PDK's unit. Each is a million times the last."""
    if key == "area":
        square_um = value * 1e12 if value < 1e-6 else value if value < 1e6 else value / model.units_per_um**2
        return square_um * model.units_per_um**2
    return value * 1e6 if key != "c" and value < 2e-3 else value


def _shape(kind: Kind, sizes: Mapping[str, float]) -> tuple[float, ...]:
    """A plate turned by 90° is the same plate."""
    shape = [_rounded(sizes[key]) for key in SHAPE[kind]]
    return tuple(sorted(shape) if kind == "mim" else shape)


def _reduced(groups: Iterable[Group], pins: Collection[str]) -> list[Group]:
    folded = _folded(groups)
    while len(shorter := _folded(_in_series(folded, pins))) < len(folded):
        folded = shorter
    return folded


def _in_series(groups: list[Group], pins: Collection[str]) -> list[Group]:
    """Two like resistors that alone share a net become one, as long as both."""
    uses = Counter(net for group in groups for net in group.nets)
    kept: list[Group] = []
    waiting: dict[tuple[object, ...], int] = {}
    for group in groups:
        inner = [net for net in group.nets if uses[net] == 2 and net not in pins and group.kind == "resistor"]
        keys = {(net, group.model, group.shape[0], group.amount): net for net in inner}
        shared = next((key for key in keys if key in waiting and keys[key] in kept[waiting[key]].nets), None)
        if shared is None:
            waiting |= dict.fromkeys(keys, len(kept))
            kept.append(group)
            continue
        other = kept[waiting[shared]]
        ends = tuple(net for net in (*other.nets, *group.nets) if net != keys[shared])
        kept[waiting[shared]] = replace(
            other, nets=ends, shape=(other.shape[0], _rounded(other.shape[1] + group.shape[1]))
        )
    return kept


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _folded(groups: Iterable[Group]) -> list[Group]:
    folded: dict[tuple[Wiring, tuple[float, ...]], Group] = {}
    for group in groups:
        first = folded.get(key := (group.wiring, group.shape))
        folded[key] = replace(first, amount=first.amount + group.amount) if first else group
    return list(folded.values())

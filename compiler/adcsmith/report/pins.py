"""What each pin of a design is for."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any, Literal

from adcsmith.spec.quantity import with_prefix

Direction = Literal["input", "output", "inout", "power", "ground"]

_PINS: dict[str, tuple[Direction, str]] = {
    "vdd": ("power", "Analog supply"),
    "dvdd": ("power", "Digital supply"),
    "vss": ("ground", "Ground and substrate"),
    "vrefp": ("input", "High reference"),
    "vrefn": ("input", "Low reference"),
    "vcm": ("input", "Common-mode reference"),
    "vinp*": ("input", "Positive analog input"),
    "vinn*": ("input", "Negative analog input"),
    "vout": ("output", "Analog output"),
    "ibias": ("input", "Bias current, into the pin"),
    "itune": ("input", "Current into the pin, which raises the lower corner"),
    "gain*": ("input", "The gain setting, from the least up"),
    "tune*": ("input", "Bandwidth and current, in proportion to this number plus one"),
    "sel*": ("input", "The channel to convert; hold it while sampling"),
    "sclk": ("input", "Serial clock, low when idle: each fall brings the next bit"),
    "sdo": ("output", "Serial result, MSB first, from the fall of valid"),
    "inp": ("input", "Positive analog input"),
    "inn": ("input", "Negative analog input"),
    "clk": ("input", "Clock"),
    "rst_n": ("input", "Reset, active low"),
    "en": ("input", "Conversions run back to back while high; low powers down"),
    "valid": ("output", "High for one clock period per result"),
    "dout*": ("output", "Result, offset binary; holds until the next one"),
    "outp": ("output", "Latched decision: high if inp was above inn"),
    "outn": ("output", "Complement of outp"),
    "VDPWR": ("power", "The tile's supply"),
    "VGND": ("ground", "The tile's ground"),
    **dict.fromkeys(("ena", "ui_in*", "uio_in*"), ("input", "")),
    **dict.fromkeys(("uo_out*", "uio_out*", "uio_oe*"), ("output", "")),
    "top*": ("inout", "Top plate, shared by all capacitors"),
    "bot*": ("inout", "Bottom plate of one capacitor"),
}

_MONITOR_PINS: dict[str, tuple[Direction, str]] = {
    "en": ("input", "The oscillator, and with it the timer, runs while high"),
    "window*": ("input", "The hysteresis, in proportion to this number plus one"),
    "trim*": ("input", "A tick lasts this number plus 32 periods of the oscillator"),
    "breath": ("output", "The comparator: it rises once in each breath"),
    "clk": ("output", "The timer's tick; measure it to set trim"),
    "valid": ("output", "High for one tick after each breath"),
    "dout*": ("output", "Ticks between the last two breaths; it stops at its largest"),
    "apnea": ("output", "High from the threshold until the next breath"),
    "events*": ("output", "How often apnea has risen since reset; it stops at its largest"),
}


def pin_role(pin: str, spec: Mapping[str, Any]) -> tuple[Direction, str]:
    """A pin's direction, and a phrase for the datasheet."""
    if pin == "en" and spec["kind"] == "front-end" and "adc" not in spec:
        return "input", "The oscillator runs while high"
    clocked = spec.get("adc", {"clock": "internal"}) if spec["kind"] == "front-end" else spec
    if pin == "clk" and clocked.get("clock") == "internal" and spec["kind"] != "comparator":
        return "output", "The on-chip clock; it stops while idle"
    roles = _PINS | _MONITOR_PINS if spec["kind"] == "apnea-monitor" else _PINS
    return next((role for pattern, role in roles.items() if fnmatchcase(pin, pattern)), ("inout", ""))


def pin_directions(pins: Iterable[str], spec: Mapping[str, Any]) -> dict[str, Direction]:
    directions = {pin: pin_role(pin, spec)[0] for pin in pins}
    # A tile's `clk` is the shuttle's, whatever clocks the converter in it.
    return directions | {"clk": "input"} if "ena" in directions else directions


def buses(pins: Iterable[str]) -> dict[str, str]:
    """Each port with its range, in order: `{"clk": "", "dout": "[9:0]"}`."""
    bits: dict[str, list[str]] = {}
    for pin in pins:
        name, _, index = pin.removesuffix("]").partition("[")
        bits.setdefault(name, []).append(index)
    return {name: f"[{found[0]}:{found[-1]}]" if found[0] else "" for name, found in bits.items()}


def bias_text(bias: Mapping[str, Any]) -> str:
    """One entry of `interface.bias`."""
    if "current_a" in bias:
        return f"{with_prefix(bias['current_a'], 'A', 4)} {bias['direction']}"
    return with_prefix(bias["voltage_v"], "V")

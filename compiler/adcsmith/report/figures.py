"""A report's figures in words, for the terminal and the datasheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from adcsmith.spec.quantity import with_prefix

Wording = Callable[[Any], str]


@dataclass(frozen=True)
class Figure:
    """`judged` is what was held against the target, where that differs from `value`: a die with mismatch."""

    label: str
    value: str
    source: str = ""
    target: str = ""
    judged: str = ""
    met: bool | None = None


def _si(unit: str) -> Wording:
    return lambda value: with_prefix(value, unit)


def _signed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:+.{decimals}f}"  # adding zero turns -0.0 into 0.0


def _lsb_range(pair: list[float]) -> str:
    return f"{_signed(pair[0], 3)} / {_signed(pair[1], 3)} LSB"


def _count(items: list[Any]) -> str:
    return f"{len(items):,}"


def _seconds_range(pair: list[float]) -> str:
    return f"{pair[0]:.2f} to {pair[1]:.2f} s"


def _area(square_metres: float) -> str:
    return f"{square_metres * 1e6:.3g} mm²" if square_metres >= 1e-9 else f"{square_metres * 1e12:.4g} µm²"


_bits, _lsb, _percent = "{:.2f} bits".format, "{:.3f} LSB".format, lambda share: f"{100 * share:.1f} %"
_decibels, _degrees = "{:.1f} dB".format, "{:.1f}°".format


def _fine_percent(share: float) -> str:
    return f"{100 * share:.2g} %"


def _slew(volts_per_s: float) -> str:
    return f"{volts_per_s * 1e-6:.3g} V/µs" if volts_per_s >= 1e5 else f"{volts_per_s * 1e-3:.3g} V/ms"


# Label, key in the report, wording, and the target that belongs beside it.
_FIGURES: tuple[tuple[str, str, Wording, str], ...] = (
    ("ENOB", "dynamic.enob", _bits, "enob"),
    ("SNDR", "dynamic.sndr_db", "{:.1f} dB".format, ""),
    ("SFDR", "dynamic.sfdr_db", "{:.1f} dB".format, ""),
    ("INL", "linearity.inl_lsb", _lsb_range, "inl"),
    ("DNL", "linearity.dnl_lsb", _lsb_range, "dnl"),
    ("Missing codes", "linearity.missing_codes", str, ""),
    ("Gain error", "linearity.gain_error", lambda error: f"{_signed(100 * error, 2)} %", ""),
    ("Gain", "measured.gain_db", _decibels, "gain"),
    ("Gain settings", "gains_db", lambda gains: ", ".join(f"{gain:.1f}" for gain in gains) + " dB", ""),
    ("Lower corner", "measured.high_pass_hz", _si("Hz"), ""),
    ("Upper corner", "measured.low_pass_hz", _si("Hz"), ""),
    (
        "Upper corner, by tune",
        "low_passes_hz",
        lambda corners: ", ".join(f"{each:.0f}" for each in corners) + " Hz",
        "",
    ),
    ("Hysteresis, each way", "measured.hysteresis_v", _si("V"), ""),
    ("Oscillator", "measured.oscillator_hz", _si("Hz"), ""),
    ("Trim", "timer.trim", str, ""),
    ("Timer tick", "timer.tick_s", _si("s"), ""),
    ("Apnea threshold", "timer.threshold_s", "{:.2f} s".format, ""),
    ("Threshold, any die untrimmed", "timer.untrimmed_s", _seconds_range, ""),
    ("Threshold, trimmed in place", "timer.trimmed_s", _seconds_range, ""),
    ("Threshold, drift once trimmed", "timer.drift_s", _seconds_range, ""),
    ("Bandwidth", "measured.bandwidth_hz", _si("Hz"), "bandwidth"),
    ("Phase margin", "measured.phase_margin_deg", _degrees, "phase_margin"),
    ("Slew rate", "measured.slew_rate_v_per_s", _slew, "slew_rate"),
    ("Input noise", "measured.noise_v", _si("V rms"), "noise"),
    ("Noise at 1 kHz", "measured.noise_v_per_rthz", _si("V/√Hz"), "noise_density"),
    ("Offset from the design", "measured.offset_v", _si("V"), ""),
    ("Offset from mismatch", "measured.offset_sigma_v", _si("V rms"), "offset"),
    ("NEF", "measured.nef", "{:.2f}".format, "nef"),
    ("THD", "measured.thd", _fine_percent, "thd"),
    ("CMRR", "measured.cmrr_db", _decibels, "cmrr"),
    ("PSRR", "measured.psrr_db", _decibels, "psrr"),
    ("Yield", "monte_carlo.yield", _percent, "yield"),
    ("Input noise", "comparator.noise_v", _si("V rms"), ""),
    ("Offset from the layout", "comparator.offset_v", _si("V"), ""),
    ("Offset from mismatch", "comparator.offset_sigma_v", _si("V rms"), ""),
    ("Delay", "comparator.delay_s", _si("s"), ""),
    ("Energy per decision", "comparator.energy_j", _si("J"), ""),
    ("DAC switching energy", "dac_energy_cv2", "{:.1f} C·Vref²".format, ""),
    ("Energy per conversion", "energy_j.total", _si("J"), ""),
    ("Power", "power_w", _si("W"), "power"),
    ("Powered down", "power_down_w", _si("W"), ""),
    ("Highest rate, 27 °C", "timing.highest_rate_hz", _si("S/s"), ""),
    ("Highest rate, all corners", "corners.highest_safe_rate_hz", _si("S/s"), ""),
    ("Worst corner", "corners.worst", str, ""),
    ("Walden figure of merit", "walden_j", _si("J/step"), ""),
    ("Tile", "tapeout.tiles", str, ""),
    ("Analog pins", "tapeout.analog_pins", str, ""),
    ("Decoupling", "tapeout.decoupling_f", _si("F"), ""),
    ("Area", "area_um2", lambda um2: _area(um2 * 1e-12), "area"),
)
_TARGETS: dict[str, tuple[str, Wording]] = {
    "enob": ("≥", _bits),
    "inl": ("≤", _lsb),
    "dnl": ("≤", _lsb),
    "yield": ("≥", _percent),
    "area": ("≤", _area),
    "power": ("≤", _si("W")),
    **dict.fromkeys(("gain", "cmrr", "psrr"), ("≥", _decibels)),
    **dict.fromkeys(("noise", "offset"), ("≤", _si("V rms"))),
    "nef": ("≤", "{:.2f}".format),
    "thd": ("≤", _fine_percent),
    "bandwidth": ("≥", _si("Hz")),
    "phase_margin": ("≥", _degrees),
    "slew_rate": ("≥", _slew),
    "noise_density": ("≤", _si("V/√Hz")),
}
# What the tables of rounds and of corners show, where a design has it.
_COLUMNS: dict[str, tuple[str, Wording]] = {
    "unit_f": ("Unit", _si("F")),
    "inl_lsb": ("INL", _lsb_range),
    "enob": ("ENOB", "{:.2f}".format),
    "highest_rate_hz": ("Highest rate", _si("S/s")),
    "limited_by": ("Limited by", str),
    "droop_lsb": ("Droop, at most", "{:.2f} LSB".format),
    "gain_db": ("Gain", _decibels),
    "bandwidth_hz": ("Bandwidth", _si("Hz")),
    "phase_margin_deg": ("Margin", _degrees),
    "high_pass_hz": ("Lower corner", _si("Hz")),
    "low_pass_hz": ("Upper corner", _si("Hz")),
    "noise_v": ("Noise", _si("V")),
    "hysteresis_v": ("Hysteresis", _si("V")),
    "oscillator_hz": ("Oscillator", _si("Hz")),
    "area_um2": ("Area", lambda um2: _area(um2 * 1e-12)),
    "power_w": ("Power", _si("W")),
}
_KINDS = {"sar": "SAR ADC", "capacitor-array": "capacitor array", "comparator": "comparator"}


def description(spec: Mapping[str, Any]) -> str:
    """One line that says what was built."""
    if spec["kind"] == "ota":
        return (
            f"{spec['topology'].capitalize()} OTA on {spec['process']}, "
            f"{with_prefix(spec['load'], 'F')}, {spec['supply']:g} V"
        )
    if spec["kind"] == "dual-slope":
        rate = with_prefix(spec["sample_rate"], "S/s", 4)
        return f"{spec['resolution']}-bit dual-slope ADC on {spec['process']}, {rate}, {spec['supply']:g} V"
    if spec["kind"] == "apnea-monitor":
        return f"Apnea monitor on {spec['process']}, {spec['threshold']:g} s threshold, {spec['supply']:g} V"
    if spec["kind"] == "front-end":
        behind = (
            f", with a {description(spec['adc'])}"
            if "adc" in spec
            else f" on {spec['process']}, {spec['supply']:g} V"
        )
        return f"Biopotential front end{behind}"
    usual = ("differential", "synchronous", "binary")
    traits = [word for word in (spec["input"], spec["timing"], spec["dac"]["topology"]) if word not in usual]
    converter = " ".join((f"{spec['resolution']}-bit", *traits, spec["switching"], _KINDS["sar"]))
    what = converter if spec["kind"] == "sar" else f"{_KINDS[spec['kind']].capitalize()} for a {converter}"
    return f"{what} on {spec['process']}, {with_prefix(spec['sample_rate'], 'S/s', 4)}, {spec['supply']:g} V"


def lookup(values: Any, key: str) -> Any:
    """By a dotted key; None if it is not there."""
    for name in key.split("."):
        values = values.get(name) if isinstance(values, Mapping) else None
    return values


def figures(report: Mapping[str, Any]) -> list[Figure]:
    """Each figure that the report holds or that has a target."""
    sources, rows = report.get("sources", {}), []
    for label, key, wording, target_name in _FIGURES:
        section, value = key.partition(".")[0], lookup(report, key)
        target = report.get("targets", {}).get(target_name)
        text = "unknown" if value is None else wording(value)
        source = sources.get(key) or sources.get(section, "")
        if target:
            sign, words = _TARGETS[target_name]
            got = "unknown" if target["got"] is None else words(target["got"])
            got = "" if got == text else f"at {got}"
            rows.append(
                Figure(label, text, source, f"{sign} {words(target['wanted'])}", got, bool(target["met"]))
            )
        elif value is not None:
            rows.append(Figure(label, text, source))
    return rows


def target_text(name: str, value: float) -> str:
    return _TARGETS[name][1](value)


def round_table(report: Mapping[str, Any]) -> list[list[str]]:
    """Headers, then rows; nothing if the first layout needed no correction."""
    rounds = report.get("rounds", [])
    if len(rounds) < 2:
        return []
    starts = [
        [f"{number}{' (kept)' * each['chosen']}", each["change"]] for number, each in enumerate(rounds, 1)
    ]
    return _with_columns([["Round", "Change"], *starts], rounds)


def corner_table(report: Mapping[str, Any]) -> list[list[str]]:
    corners = report.get("corners", {}).get("each", [])
    starts = [
        [each["process"], with_prefix(each["supply_v"], "V"), f"{each['temperature_c']:g} °C"]
        for each in corners
    ]
    return _with_columns([["Process", "Supply", "Temperature"], *starts], corners)


def _with_columns(table: list[list[str]], entries: list[dict[str, Any]]) -> list[list[str]]:
    for key, (header, wording) in _COLUMNS.items():
        values = [(each | each.get("measured", {})).get(key) for each in entries]
        if any(value is not None for value in values):
            for row, text in zip(
                table, [header, *("unknown" if v is None else wording(v) for v in values)], strict=True
            ):
                row.append(text)
    return table


def _worst_last(corners: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(
        corners,
        key=lambda each: (max(each.get("droop_lsb") or 0, 0.5), -each.get("highest_rate_hz", 0)),
    )


def limits(report: Mapping[str, Any]) -> list[str]:
    corners = report.get("corners", {}).get("each", [])
    kinds = {
        fault.partition(":")[0]: fault.partition(": ")[2]
        for each in _worst_last(corners)
        for fault in each["faults"]
    }
    remedy = "Narrow 'corners' in the spec"
    if report["spec"]["corners"]["required"]:
        remedy += ", or ask for less."
        if "droop" in kinds:
            remedy += " Leakage falls steeply with the upper end of 'corners.temperature'."
    else:
        remedy += "; with 'required: true' they drive the sizes and can fail the build."
    return [f"Not every corner works: {'; '.join(kinds.values())}. {remedy}"] * bool(kinds) + [
        f"The {name} target is limited by {target['limited_by']}."
        for name, target in report.get("targets", {}).items()
        if "limited_by" in target
    ]


def signal_rows(report: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The figures of a recording's run."""
    percent = "{:.2f} %".format
    rows: tuple[tuple[str, str, Wording], ...] = (
        *(
            (("Breaths", "breaths", _count), ("Apnea events", "events", _count))
            if "breaths" in report
            else (("Conversions", "samples", "{:,}".format),)
        ),
        ("Median interval", "median_interval_s", _si("s")),
        ("Longest interval", "longest_interval_s", _si("s")),
        ("Duration", "duration_s", _si("s")),
        ("Peak error, of full scale", "peak_error_percent", percent),
        ("RMS error", "rms_error_lsb", _lsb),
        ("Clipped", "clipped_percent", percent),
        ("Unlike a full conversion", "error_percent", percent),
        ("In reduced mode", "reduced_percent", percent),
        ("Net saving against full switching", "saving_percent", percent),
        ("Energy", "energy_j", _si("J")),
        ("Energy per conversion", "energy_per_conversion_j", _si("J")),
        ("Power", "power_w", _si("W")),
    )
    return [(label, wording(report[key])) for label, key, wording in rows if report.get(key) is not None]

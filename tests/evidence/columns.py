"""The columns that the tables of designs share, for our figures and the published ones alike."""

from collections.abc import Callable
from dataclasses import dataclass

from evidence.markdown import bold_if, si, significant


@dataclass(frozen=True)
class Column:
    """`text` shows our figure and `quoted` a published one. `better` is 1 if more is, and -1 if less is."""

    title: str
    key: str
    text: Callable
    quoted: Callable | None = None
    better: int = 0

    def ours(self, values, published):
        """The cell for our `values`, in bold if it falls short of the `published` figure."""
        value, theirs = values[self.key], published.get(self.key)
        return bold_if(self.better and theirs and self.better * (value - theirs) < 0, self.text(value))

    def theirs(self, published):
        return self.quoted(published[self.key]) if self.key in published else "not given"


def flattened(figures):
    """A build's figures by the columns' keys. `inl_lsb` and `dnl_lsb` are those of the median die."""
    values = {**figures.get("measured", {}), **figures.get("timer", {}), **figures.get("dynamic", {})}
    values |= figures | figures["spec"] | {"area_mm2": figures["area_um2"] / 1e6}
    for key in ("inl_lsb", "dnl_lsb") if "monte_carlo" in figures else ():
        values[key] = figures["monte_carlo"][key]["p50"]
        values[f"parasitic_{key}"] = max(map(abs, figures["linearity"][key]))
        values[f"both_{key}"] = (values[f"parasitic_{key}"], values[key])
    return values


def _plain(title, key, decimals, unit="", better=0):
    return Column(title, key, lambda v: f"{v:.{decimals}f}{unit}", lambda v: f"{v:g}{unit}", better)


def _prefixed(title, key, unit, better=0):
    return Column(title, key, lambda v: si(v, unit), lambda v: si(v, unit, exact=True), better)


def _span(title, key, decimals, unit):
    def text(values, style):
        return f"{min(values):{style}} to {max(values):{style}} {unit}"

    return Column(title, key, lambda values: text(values, f".{decimals}f"), lambda values: text(values, "g"))


def _operating_range(found):
    if not found["process"]:
        return "no corner"
    volts, celsius = (
        " to ".join(dict.fromkeys(f"{end:.3g}".replace("-", "−") for end in found[key]))
        for key in ("supply_v", "temperature_c")
    )
    count = len(found["process"])
    return f"{volts} V, {celsius} °C" + f", {count} of 5 process corners" * (count < 5)


RATE = Column("Rate", "sample_rate", lambda hertz: si(hertz, "S/s", exact=True))
SUPPLY = _plain("Supply", "supply", 1, " V")
ENOB = _plain("ENOB", "enob", 2, better=1)
INL, DNL = (_plain(name, f"{name.lower()}_lsb", 2, better=-1) for name in ("INL", "DNL"))
BOTH_INL, BOTH_DNL = (
    Column(name, f"both_{name.lower()}_lsb", lambda pair: "{:.2f} ({:.2f})".format(*pair))
    for name in ("INL", "DNL")
)
AREA = Column("Area", "area_mm2", lambda mm2: f"{significant(mm2)} mm²", "{:g} mm²".format, -1)
POWER = _prefixed("Power", "power_w", "W", better=-1)
WALDEN = Column("fJ/step", "walden_j", lambda j: significant(j * 1e15), lambda j: f"{j * 1e15:g}", -1)
RANGE = Column("Works over", "operating_range", _operating_range)
WORST_ENOB = Column("Worst ENOB", "worst_case", lambda worst: f"{worst['enob']:.2f}" if worst else "")
ALL_CODES = Column(
    "Dies with every code, worst",
    "worst_case",
    lambda worst: f"{100 * worst['all_codes_yield']:.1f} %" if worst else "",
)
YIELD = Column("Yield", "monte_carlo", lambda dies: f"{100 * dies['yield']:.0f} %: {dies['criterion']}")

LOAD = Column("Load", "load", lambda farads: si(farads, "F", exact=True))
GAIN = _plain("Gain", "gain_db", 1, " dB", better=1)
BANDWIDTH = _prefixed("Bandwidth", "bandwidth_hz", "Hz", better=1)
PHASE_MARGIN = _plain("Phase margin", "phase_margin_deg", 1, "°", better=1)

GAINS = Column(
    "Gains, dB",
    "gains_db",
    lambda gains: ", ".join(f"{gain:.1f}" for gain in gains),
    lambda gains: ", ".join(f"{gain:g}" for gain in gains),
)
UPPER_CORNER = _span("Upper corner", "low_passes_hz", 0, "Hz")
NOISE = _prefixed("Noise", "noise_v", "V", better=-1)
NEF = _plain("NEF", "nef", 1, better=-1)
CMRR, PSRR = (_plain(name, f"{name.lower()}_db", 0, " dB", better=1) for name in ("CMRR", "PSRR"))
THD = Column("THD", "thd", lambda share: f"{100 * share:.2f} %", lambda share: f"{100 * share:g} %", -1)

THRESHOLD = Column("Threshold", "threshold", "{:g} s".format)
UNTRIMMED = _span("Untrimmed", "untrimmed_s", 1, "s")
TRIMMED = _span("Trimmed", "trimmed_s", 2, "s")
DRIFT = _span("Drift after one trim", "drift_s", 2, "s")

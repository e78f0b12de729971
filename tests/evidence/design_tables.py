"""The tables of figures that builds report, some of them beside the published circuits."""

from pathlib import Path

import yaml

from evidence import columns as c
from evidence.markdown import line, marked, si, table
from evidence.records import BUILD

_PUBLISHED = yaml.safe_load(Path(__file__).with_name("published.yaml").read_text(encoding="utf-8"))
_SHIPPED = ("sar8_mim", "sar10", "sar10_redundant", "sar10_low_energy", "sar12", "sar12_bridge")
_AMPLIFIER = (c.GAIN, c.BANDWIDTH, c.PHASE_MARGIN, c.POWER)


def headline(records):
    labels = {name: f"`specs/{name}.yaml`" for name in ("sar10", "sar10_redundant", "sar12_bridge")}
    return _ours(
        records, "Spec", labels, (c.RATE, c.RANGE, c.ENOB, c.WORST_ENOB, c.ALL_CODES, c.AREA, c.WALDEN)
    )


def shipped(records):
    labels = {name: f"`{name}`" for name in _SHIPPED}
    columns = (
        c.RATE,
        c.SUPPLY,
        c.ENOB,
        c.BOTH_INL,
        c.BOTH_DNL,
        c.AREA,
        c.POWER,
        c.WALDEN,
    )
    return _ours(records, "Spec", labels, columns)


def over_corners(records):
    labels = {name: f"`{name}`" for name in (*_SHIPPED, "eeg10", "ecg12", "adaptive10")}
    labels["sg13g2_sar10"] = "`sar10` on SG13G2"
    return _ours(records, "Spec", labels, (c.RANGE, c.WORST_ENOB, c.ALL_CODES))


def papers(records):
    names = ("eeg10", "ecg12", "adaptive10", "two_bit10", "dual_slope8")
    return _beside(records, "Converter", names, (c.ENOB, c.INL, c.DNL, c.AREA, c.POWER, c.WALDEN))


def variants(records):
    labels = {
        "dual_slope8": "`dual_slope8`",
        "dual_slope10": "Dual slope, 10 bits",
        "dual_slope12": "Dual slope, 12 bits",
        "two_bit10_low_supply": "Two bits a step, 10 bits",
    }
    return _ours(records, "Converter", labels, (c.RATE, c.SUPPLY, c.ENOB, c.POWER, c.YIELD, c.RANGE))


def monitor(records):
    timer = (c.THRESHOLD, c.UNTRIMMED, c.TRIMMED, c.DRIFT)
    return _beside(records, "Circuit", ["apnea_monitor"], (c.AREA, c.POWER), timer)


def amplifier(records):
    return _beside(records, "Amplifier", ["ota"], _AMPLIFIER, (c.LOAD, c.RANGE))


def front_end(records):
    columns = (c.GAINS, c.UPPER_CORNER, c.NOISE, c.NEF, c.CMRR, c.PSRR, c.THD, c.POWER)
    return _beside(records, "Circuit", ["ecg_front_end"], columns)


def front_end_details(records):
    columns = (
        c.Column("Amplifier's power", "measured", lambda measured: si(measured["power_w"], "W")),
        c.Column("Converter's ENOB", "enob", c.ENOB.text),
        c.AREA,
        c.Column("Lower corner, as set", "high_pass", lambda hertz: si(hertz, "Hz", exact=True)),
        c.Column("Over the corners", "high_pass_spread_hz", lambda spread: _hertz(spread["corners"])),
        c.Column(
            "Over ngspice's `gmin`", "high_pass_spread_hz", lambda spread: _hertz(spread["gmin"].values())
        ),
        c.RANGE,
    )
    return _ours(records, "Spec", {"ecg_front_end": "`ecg_front_end`"}, columns)


def sources(_):
    lines = [
        [
            ", ".join(f"`{name}`" for name, each in _PUBLISHED["circuits"].items() if each["source"] == key),
            source,
        ]
        for key, source in _PUBLISHED["sources"].items()
    ]
    return table(["Rebuilt as", "Source of the published figures"], lines)


def sg13g2(records):
    labels = {
        "sg13g2_sar10": "`sar10`",
        **{f"sg13g2_merged{bits}": f"{bits} bits, `merged`" for bits in (8, 10, 12)},
        "sg13g2_two_bit10": "10 bits, `two-bit`",
        "sg13g2_dual_slope8": "`dual_slope8`",
    }
    columns = (c.RATE, c.SUPPLY, c.ENOB, c.BOTH_INL, c.AREA, c.POWER, c.RANGE)
    return _ours(records, "Converter", labels, columns, with_decks=True)


def sg13g2_amplifiers(records):
    labels = {"sg13g2_ota": "`ota`, a folded cascode", "sg13g2_two_stage": "Two stages"}
    return _ours(records, "Amplifier", labels, (c.SUPPLY, c.LOAD, *_AMPLIFIER, c.RANGE), with_decks=True)


def _ours(records, title, labels, columns, with_decks=False):
    """One line for the build of each subject in `labels`."""
    header, lines = [title, *(column.title for column in columns)], []
    for name, label in labels.items():
        rows = records.read(name)
        cells = line(label, rows.get(BUILD), lambda figures: _cells(figures, columns, {}))
        if with_decks:
            decks = rows.get("decks")
            cells += [""] * (len(header) - len(cells))
            cells.append(marked(str(decks["figures"]["violations"]), decks) if decks else "not run")
        lines.append(cells)
    return table(header + ["Violations"] * with_decks, lines)


def _beside(records, title, names, compared, ours_only=()):
    """For each subject, a line of published figures and a line of ours."""
    columns, lines = (*compared, *ours_only), []
    for name in names:
        row, thesis = records.read(name).get(BUILD), _PUBLISHED["circuits"][name]
        label = f"`{name}`" + (f", {row['figures']['spec']['supply']:g} V" if row else "")
        lines.append(
            [f"Published: {thesis['label']}", *(column.theirs(thesis["figures"]) for column in compared)]
        )
        lines.append(
            line(label, row, lambda figures, thesis=thesis: _cells(figures, columns, thesis["figures"]))
        )
    return table([title, *(column.title for column in columns)], lines)


def _cells(figures, columns, published):
    values = c.flattened(figures)
    return [column.ours(values, published) for column in columns]


def _hertz(values):
    return " to ".join(si(end(values), "Hz", 2) for end in (min, max))


TABLES = {
    each.__name__: each
    for each in (
        *(headline, shipped, papers, variants, monitor, amplifier, front_end, front_end_details),
        *(over_corners, sources, sg13g2, sg13g2_amplifiers),
    )
}

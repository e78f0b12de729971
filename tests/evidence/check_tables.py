"""The tables of the long checks: the model beside ngspice, and the monitor on a recording."""

from evidence.conversions import BLOCKS
from evidence.markdown import line, percent, si, table
from evidence.subjects import SCHEME_SUBJECTS


def schemes(records):
    def cells(figures):
        errors = (percent(figures["errors"][block]) for block in (*BLOCKS, "total"))
        return [", ".join(map(str, figures["transitions"])), si(figures["spice_j"], "J"), *errors]

    labels = {subject.name: f"`{scheme}`" for scheme, subject in SCHEME_SUBJECTS.items()}
    labels |= {"sar10_low_energy": "`sar10_low_energy`", "sg13g2_sar10": "`sar10` on SG13G2"}
    header = [
        "Converter",
        "Transitions",
        "Energy in ngspice",
        "DAC",
        "Comparator",
        "Switches",
        "Logic",
        "Total",
    ]
    return table(
        header, [line(label, records.read(name).get("carries"), cells) for name, label in labels.items()]
    )


def ladders(records):
    def cells(figures):
        celsius = "" if figures["celsius"] is None else f", {figures['celsius']} °C".replace("-", "−")
        errors = dict.fromkeys(map(percent, sorted(figures["errors"])[:: max(len(figures["errors"]) - 1, 1)]))
        return [
            f"{figures['corner']}, {figures['supply_v']:.3g} V{celsius}",
            ", ".join(map(str, figures["codes"])),
            f"{figures['apart_lsb']} LSB",
            " to ".join(errors) or "not compared",
        ]

    labels = {
        ("two_bit10", "gates"): "`two_bit10`, logic as gates",
        ("two_bit10", "transistors"): "`two_bit10`, logic as transistors",
        ("two_bit10_low_supply", "slow"): "At its lowest supply, as gates",
        ("two_bit10_low_supply", "fast"): "The same",
    }
    lines = [line(label, records.read(name).get(check), cells) for (name, check), label in labels.items()]
    return table(["Netlist", "Corner", "The model's codes", "Largest difference", "Energy error"], lines)


def breathing(records):
    def cells(figures):
        return [str(figures[key]) for key in ("record", "reference", "breaths", "events")]

    header = ["Spec", "Record", "Breaths by an independent detector", "Breaths found", "Events"]
    return table(header, [line("`apnea_monitor`", records.read("apnea_monitor").get("breathing"), cells)])


TABLES = {each.__name__: each for each in (schemes, ladders, breathing)}

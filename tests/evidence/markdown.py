"""Figures as text, and table rows that show whether their record is fresh."""

import math

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}


def significant(value, digits=3):
    """With that many significant digits, and commas between thousands."""
    rounded = float(f"{value:.{digits}g}")
    decimals = digits - 1 - math.floor(math.log10(abs(rounded))) if rounded else 0
    return f"{rounded:,.{max(decimals, 0)}f}"


def si(value, unit, digits=3, exact=False):
    """With an SI prefix. An `exact` value, such as a spec's, has no trailing zeros."""
    rounded = float(f"{value:.{digits}g}")
    exponent = min(max(3 * math.floor(math.log10(abs(rounded)) / 3), -15), 9) if rounded else 0
    scaled = rounded / 10.0**exponent
    return f"{f'{scaled:g}' if exact else significant(scaled, digits)} {_PREFIXES[exponent]}{unit}"


def percent(share):
    """A signed error in whole percent."""
    return f"{round(100 * share):+d} %".replace("-", "−").replace("+0 ", "0 ")


def bold_if(condition, text):
    return f"**{text}**" if condition else text


def marked(text, row):
    """`text`, followed by a warning if the record's `row` is stale or fails."""
    failures = row["figures"].get("failures")
    warnings = ["stale"] * row["stale"] + ([f"fails: {'; '.join(failures)}"] if failures else [])
    return " ".join([text, *(f"**({warning})**".replace("|", "/") for warning in warnings)])


def line(label, row, cells, absent="not run"):
    """A table's row: the `label`, then `cells(figures)` of the record's `row`."""
    if row is None:
        return [label, absent]
    try:
        return [marked(label, row), *cells(row["figures"])]
    except (KeyError, TypeError):
        if not (row["stale"] or row["figures"].get("failures")):
            raise
        return [marked(label, row)]  # a failed or outdated run need not have every figure


def table(header, lines):
    """Short lines are filled up with empty cells."""
    texts = [
        "| " + " | ".join([*cells, *[""] * (len(header) - len(cells))]) + " |" for cells in (header, *lines)
    ]
    return (
        "\n".join([texts[0], "|---" * len(header) + "|", *texts[1:]])
        .replace("|  |", "| |")
        .replace("|  |", "| |")
    )

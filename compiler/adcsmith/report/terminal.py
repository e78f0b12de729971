"""The closing summary of a command."""

import io
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from adcsmith.core.wording import with_prefix
from adcsmith.design.adc_rows import ACCURACY_ROWS
from adcsmith.design.parts import parts_of
from adcsmith.design.playback import player_of
from adcsmith.report.figures import figures, range_text, round_table
from adcsmith.spec import load_spec

_STYLES = {"pass": "green", "met": "green", "ok": "green", "not run": "yellow", "not fetched": "yellow"}
_MOST_ROWS = 25


def show_report(report: Mapping[str, Any], folder: Path | None) -> None:
    console = _console()
    spec = load_spec(report["spec"])
    parts = parts_of(spec)
    console.print(Text.assemble((spec.name, "bold"), f": {spec.description}"))
    if rows := round_table(report, parts.columns):
        table = _table(*rows[0])
        for row in rows[1:]:
            table.add_row(*row)
        console.print(table)
    table = _table("Figure", "Value", "Target", "")
    for figure in figures(report, parts.figures):
        result = (
            "" if figure.met is None else _status("met" if figure.met else "missed") + f" {figure.judged}"
        )
        table.add_row(figure.label, figure.value, figure.target, result)
    console.print(table)
    if "checks" in report:
        console.print(_checks_table(report["checks"]))
    for note in (*report["limits"], *report.get("notes", ())):
        console.print(f"Note: {note}", soft_wrap=True)
    if reused := report.get("reused"):
        console.print(f"Reused from an earlier build: {', '.join(reused)}.", soft_wrap=True)
    if found := report.get("operating_range"):
        console.print(f"Operating range: {range_text(found)}.", soft_wrap=True)
    colour = "green" if report["unreserved"] else "yellow" if report["passed"] else "red"
    console.print(report["verdict"], style=f"bold {colour}", soft_wrap=True)
    if folder:
        console.print(f"Files are in {folder}; start with datasheet.html.", soft_wrap=True)


def show_sweep(results: Mapping[str, Any], folder: Path) -> None:
    from adcsmith.report.sweep import counts, design_table

    console = _console()
    counted = ", ".join(f"{count:,} {label}" for label, count in counts(results).items() if count)
    console.print(Text.assemble((results["name"], "bold"), f": {counted}"), soft_wrap=True)
    best = [point for point in results["points"] if point["pareto"] or point["built"]]
    header, *rows = design_table(results, best[:_MOST_ROWS])
    table = _table(*header, "")
    for point, row in zip(best, rows, strict=False):
        built = point["built"]
        table.add_row(*row, _status("pass" if built["passed"] else "fail") if built else "predicted")
    console.width = max(
        console.width, console.measure(table, options=console.options.update_width(999)).maximum
    )
    console.print(table)
    lost = [
        f"{point['id']} is lost: {point['reason']}"
        for point in results["points"]
        if point["status"] == "lost"
    ]
    more = [f"{len(best) - len(rows)} more are on the front or built."] * (len(best) > len(rows))
    for note in (*more, *results["notes"], *lost[:_MOST_ROWS]):
        console.print(f"Note: {note}", soft_wrap=True)
    console.print(results["verdict"], style="bold green" if results["passed"] else "bold red", soft_wrap=True)
    console.print(f"Files are in {folder}; start with sweep.html.", soft_wrap=True)


def show_simulation(report: Mapping[str, Any], folder: Path) -> None:
    console = _console()
    origin = (
        "ngspice on its extracted netlist" if report["engine"] == "spice" else f"its {report['model']} model"
    )
    console.print(
        Text.assemble(
            (report["name"], "bold"), f": {report['channel']} of {report['input']}, through {origin}"
        ),
        soft_wrap=True,
    )
    table = _table("Figure", "Value")
    player = player_of(load_spec(report["spec"]))
    for label, key, wording in player.rows:
        if report.get(key) is not None:
            table.add_row(label, wording(report[key]))
    console.print(table)
    for note in report["notes"]:
        console.print(f"Note: {note}", soft_wrap=True)
    console.print(f"{player.table} and signal.png are in {folder}.", soft_wrap=True)


def show_verification(report: Mapping[str, Any]) -> None:
    console = _console()
    console.print(Text.assemble((report["top"], "bold"), f" in {report['layout']}"), soft_wrap=True)
    console.print(_checks_table(report["checks"]))
    if weights := report.get("weights_f"):
        table = _table("Bit", "Weight", "Over the last")
        for bit, farads in zip(report["bits"], weights, strict=True):
            table.add_row(bit, with_prefix(farads, "F", 5), f"{farads / weights[-1]:.3f}")
        console.print(table)
    table = _table("Figure", "Value")
    for figure in figures(report, ACCURACY_ROWS):
        table.add_row(figure.label, figure.value)
    console.print(table)
    for note in report["notes"]:
        console.print(f"Note: {note}", soft_wrap=True)
    verdict = "Passed the checks that ran." if report["passed"] else "Did not pass."
    console.print(verdict, style="bold green" if report["passed"] else "bold red")
    console.print(f"The markers and the extracted netlist are in {report['output']}.", soft_wrap=True)


def show_installation(found: Mapping[str, Any]) -> None:
    console = _console()
    console.print(f"adcsmith {found['version']}; process data is cached in {found['cache']}", soft_wrap=True)
    table = _table("Item", "For", "Status", "")
    for item in found["items"]:
        table.add_row(item["name"], item["needed_for"], _status(item["status"]), item["detail"])
    console.print(table)
    for remedy in dict.fromkeys(item["remedy"] for item in found["items"] if item["remedy"]):
        console.print(f"To mend: {remedy}", soft_wrap=True)
    for note in found["notes"]:
        console.print(f"Note: {note}", soft_wrap=True)
    if not found["can_build"]:
        console.print("Not ready to build.", style="bold red")
    else:
        signoff = "with or without" if found["can_sign_off"] else "but not with"
        lacking = [name for name, ready in found["signs_off"].items() if not ready and found["can_sign_off"]]
        but = f", but on {' and '.join(lacking)} only without" if lacking else ""
        console.print(f"Ready to build, {signoff} --signoff{but}.", style="bold green")


def _checks_table(checks: Mapping[str, Any]) -> Table:
    table = _table("Check", "Result", "")
    for name, check in checks.items():
        counted = f"{check['violations']} found; " if check["status"] == "fail" else ""
        table.add_row(name, _status(check["status"]), counted + (check.get("reason") or ""))
    return table


def _console() -> Console:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal without µ or ≥ must not lose the summary
    return Console(markup=False, emoji=False, highlight=False)


def _table(*headers: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for header in headers:
        table.add_column(header, overflow="fold")
    return table


def _status(word: str) -> Text:
    return Text(word, style=_STYLES.get(word, "bold red"))

"""An R-2R converter's parts of the reports."""

from dataclasses import replace

from adcsmith.design.parts import Report
from adcsmith.design.templating import render
from adcsmith.kinds.sar import report as sar


def _block_diagram(report: Report) -> str:
    return render(__package__, "blocks.html.j2", two_bit=report["spec"]["switching"] == "two-bit")


PARTS = replace(sar.PARTS, diagrams={**sar.PARTS.diagrams, "Block diagram": _block_diagram})

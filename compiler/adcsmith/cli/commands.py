"""The command line. Everything heavy is imported inside the commands, so that `--help` is quick."""

import atexit
import gc
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import click
import typer

from adcsmith.cli.console import explain, print_json, stdout_to_stderr, timed_progress
from adcsmith.core.version import VERSION
from adcsmith.runtime.interrupts import Stopped, signals_unwind

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 every check and target met; 1 a check or target failed; 2 bad input; "
    "3 a tool or process kit is missing or crashed.",
)

SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="The spec, a YAML or JSON file.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document, and nothing else, on stdout.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to work on.  [default: this machine]")
]


@dataclass(frozen=True)
class Outcome:
    """A command's result: `document` for scripts, `show` for people."""

    document: dict[str, Any]
    status: int
    as_json: bool
    show: Callable[[], None]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"adcsmith {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A YAML spec in, a verified ADC layout out."""


@app.command()
def build(
    spec: SpecFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Where the files go.  [default: outputs/<name>]"),
    ] = None,
    signoff: Annotated[
        bool,
        typer.Option(
            "--signoff", help="Also run the shuttle's decks (klayout) and the SPICE checks (ngspice)."
        ),
    ] = False,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> Outcome:
    """Size, lay out, check, extract and predict."""
    from adcsmith import api
    from adcsmith.report import terminal
    from adcsmith.spec import load_spec

    loaded = load_spec(spec)
    folder = api.output_folder(loaded, output)
    with stdout_to_stderr():
        report = api.build(loaded, folder, signoff=signoff, scheduler=scheduler, progress=timed_progress())
    return Outcome(report, report["exit_status"], as_json, lambda: terminal.show_report(report, folder))


@app.command()
def tapeout(
    spec: SpecFile,
    shuttle: Annotated[str, typer.Option(metavar="NAME", help="The shuttle to submit to.")] = "tinytapeout",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.  [default: outputs/<name>-<shuttle>]"
        ),
    ] = None,
    tie_references: Annotated[
        bool,
        typer.Option("--tie-references", help="Take the references from the supply: two analog pins fewer."),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Write the submission even if a check failed or could not run.")
    ] = False,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> Outcome:
    """Fit a converter into a shuttle's tile, sign it off, and write the submission."""
    from adcsmith import api
    from adcsmith.report import terminal
    from adcsmith.spec import load_spec

    loaded = load_spec(spec)
    folder = api.submission_folder(loaded, shuttle, output)
    with stdout_to_stderr():
        report = api.tapeout(
            loaded,
            shuttle,
            folder,
            tie_references=tie_references,
            force=force,
            scheduler=scheduler,
            progress=timed_progress(),
        )
    shown = folder if report["tapeout"]["submission"] else folder / "rejected"
    return Outcome(report, report["exit_status"], as_json, lambda: terminal.show_report(report, shown))


@app.command()
def predict(
    spec: SpecFile,
    ideal: Annotated[
        bool, typer.Option("--ideal", help="Exact weights; no parasitics, noise or mismatch.")
    ] = False,
    as_json: Json = False,
) -> Outcome:
    """Predict the performance before any layout."""
    from adcsmith import api
    from adcsmith.report import terminal

    with stdout_to_stderr():
        report = api.predict(spec, ideal=ideal, progress=timed_progress())
    return Outcome(report, report["exit_status"], as_json, lambda: terminal.show_report(report, None))


@app.command()
def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A spec whose values may be lists or ranges.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.  [default: outputs/<name>-sweep]"
        ),
    ] = None,
    build: Annotated[
        str, typer.Option(metavar="WHICH", help="pareto, meeting (the targets), all, none, or ID,ID,...")
    ] = "pareto",
    scheduler: Scheduler = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local workers.  [default: one a core]")
    ] = None,
    as_json: Json = False,
) -> Outcome:
    """Predict many designs, and build the best. A rerun continues where it stopped."""
    from adcsmith import api
    from adcsmith.report import terminal

    with stdout_to_stderr():
        found = api.sweep(
            file, output, build=build, scheduler=scheduler, workers=workers, progress=timed_progress()
        )
    for note in found["notes"] if as_json else ():
        print(f"warning: {note}", file=sys.stderr)
    folder = api.sweep_folder(found["name"], output)
    return Outcome(found, found["exit_status"], as_json, lambda: terminal.show_sweep(found, folder))


@app.command()
def simulate(
    design: Annotated[Path, typer.Argument(metavar="SPEC_OR_DIR", help="A build's folder, or a spec.")],
    recording: Annotated[
        Path, typer.Option("--input", metavar="FILE", help="A WFDB, EDF, CSV or WAV recording.")
    ],
    channel: Annotated[
        str | None, typer.Option(metavar="NAME", help="Its name or number.  [default: the first]")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Only this much, from the start.")
    ] = None,
    gain: Annotated[
        float, typer.Option(metavar="G", help="From the recording's volts to the input's.")
    ] = 1.0,
    offset: Annotated[float, typer.Option(metavar="V", help="Volts added after the gain.")] = 0.0,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="The recording's rate, if the file lacks it.")
    ] = None,
    engine: Annotated[
        str, typer.Option(metavar="model|spice", help="ngspice takes only a few samples.")
    ] = "model",
    ideal: Annotated[bool, typer.Option("--ideal", help="Exact weights; no parasitics or noise.")] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.  [default: outputs/<name>-<recording>]"
        ),
    ] = None,
    as_json: Json = False,
) -> Outcome:
    """Pass a recorded signal through the design."""
    from adcsmith import api
    from adcsmith.report import terminal

    with stdout_to_stderr():
        report = api.simulate(
            design,
            recording,
            output,
            channel=channel,
            seconds=seconds,
            gain=gain,
            offset=offset,
            rate=rate,
            engine=engine,
            ideal=ideal,
            progress=timed_progress(),
        )
    for note in report["notes"] if as_json else ():
        print(f"warning: {note}", file=sys.stderr)
    folder = api.signal_folder(report["name"], recording, output)
    return Outcome(
        report, int(not report["passed"]), as_json, lambda: terminal.show_simulation(report, folder)
    )


@app.command()
def verify(
    layout: Annotated[Path, typer.Argument(metavar="GDS", help="The layout, a GDS or OASIS file.")],
    process: Annotated[str, typer.Option(metavar="NAME", help="Its process.")],
    top: Annotated[
        str | None, typer.Option(metavar="CELL", help="The cell to check.  [default: the top one]")
    ] = None,
    netlist: Annotated[Path | None, typer.Option(metavar="FILE", help="Its SPICE netlist, for LVS.")] = None,
    top_plate: Annotated[
        str | None, typer.Option(metavar="NET", help="The top plate of a capacitor array.")
    ] = None,
    bits: Annotated[
        str | None, typer.Option(metavar="NET,NET,...", help="Its bottom plates, MSB first.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.  [default: outputs/<cell>-verify]"
        ),
    ] = None,
    as_json: Json = False,
) -> Outcome:
    """DRC, LVS and extraction of anyone's layout."""
    from adcsmith import api
    from adcsmith.report import terminal

    with stdout_to_stderr():
        report = api.verify(
            layout,
            process,
            output,
            top=top,
            netlist=netlist,
            top_plate=top_plate,
            bits=bits,
            progress=timed_progress(),
        )
    failed = any(check["status"] == "fail" for check in report["checks"].values())
    status = 0 if report["passed"] else 1 if failed else 3
    return Outcome(report, status, as_json, lambda: terminal.show_verification(report))


@app.command()
def doctor(
    fetch: Annotated[bool, typer.Option("--fetch", help="Download the process data now.")] = False,
    fetch_programs: Annotated[
        bool,
        typer.Option(
            "--fetch-programs", help="Unpack a newer klayout and ngspice into the cache, if needed."
        ),
    ] = False,
    as_json: Json = False,
) -> Outcome:
    """Show what is installed, what is missing, and how to mend it."""
    from adcsmith.flow import installation
    from adcsmith.report import terminal

    found = installation.doctor(fetch=fetch, fetch_programs=fetch_programs)
    return Outcome(found, 0 if found["can_build"] else 3, as_json, lambda: terminal.show_installation(found))


@app.command()
def schema(as_json: Json = False) -> Outcome:
    """Print the spec's JSON Schema, for editors."""
    from adcsmith.spec.schema import spec_schema

    return Outcome(spec_schema(), 0, True, lambda: None)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if arguments is None:
        # The process is ours. Searching the libraries' objects for garbage would take a sixth of its time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        with signals_unwind():
            outcome = typer.main.get_command(app).main(arguments, "adcsmith", standalone_mode=False)
            if not isinstance(outcome, Outcome):  # --help or --version
                return int(outcome)
            if outcome.as_json:
                print_json(outcome.document)
            else:
                outcome.show()
            return outcome.status
    except (Exception, Stopped) as error:
        if os.environ.get("ADCSMITH_DEBUG"):
            traceback.print_exc()
        message, status = explain(error)
        if isinstance(error, click.UsageError):
            error.show()
        else:
            print(f"error: {message}", file=sys.stderr)
        if "--json" in arguments:
            place = {name: getattr(error, name, None) for name in ("key", "file", "line")}
            print_json({"passed": False, "error": {"message": message, "exit_status": status, **place}})
        return status

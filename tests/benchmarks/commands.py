"""Benchmarks of the commands. Each takes a scratch folder and its data files, and returns its figures.

A child's peak memory starts at its parent's, so libraries are imported only by the benchmarks that need them.
"""

import json
from pathlib import Path

import yaml

from benchmarks.timing import ADCSMITH, median, run

SPECS = Path(__file__).resolve().parents[2] / "specs"
SAR10 = SPECS / "sar10.yaml"
_PLAIN = {"process": "sky130", "switching": "monotonic", "dac": {"topology": "binary", "unit": "2 fF"}}


def warm_up(folder):
    """Fetches the process data and compiles the kernels."""
    return _converter(folder, _PLAIN | {"resolution": 6})


def start(_):
    return median([run(*ADCSMITH, "--help")[0] for _ in range(5)])


def predict(folder):
    run(*ADCSMITH, "predict", SAR10)
    return {
        cache: median([run(*ADCSMITH, "predict", SAR10, results=folder / str(each))[0] for each in range(5)])
        for cache in ("empty", "filled")
    }


def build(folder):
    from adcsmith_cells.process import load_process

    fresh, _ = _built(folder, SAR10, folder / "results")
    deck = load_process("sky130").decks.signoff["shuttle_drc"]
    values = {"input": folder / "out/sar10.gds", deck.top: "sar10", "report": folder / "drc.lyrdb"}
    switches = (
        word for name, value in (values | deck.switches).items() for word in ("-rd", f"{name}={value}")
    )
    checked, _ = run("klayout", "-b", "-r", deck.archive.path(deck.file), *switches)
    other_seed = _written(folder, yaml.safe_load(SAR10.read_text()) | {"seed": 2})
    again, report = _built(folder, other_seed, folder / "results")
    return {"fresh": fresh, "deck": checked, "again": again, "reused": report["reused"]}


def scaling(folder):
    small, large = (_converter(folder, _PLAIN | {"resolution": bits}) for bits in (10, 12))
    return {"small": small, "large": large}


def largest(folder):
    return _converter(folder, _PLAIN | {"resolution": 14, "switching": "conventional"})


def points(folder):
    sweep = {
        "process": "sky130",
        "resolution": [8, 9, 10, 11, 12],
        "switching": ["conventional", "split", "energy-saving", "monotonic", "merged"],
        "dac": {"topology": ["binary", "bridge"]},
        "supply": [1.5, 1.8],
        "sample_rate": [2e4, 5e4, 1e5, 2e5, 5e5],
    }
    options = ("--build", "none", "-o", folder / "out", "--json")
    cost, text = run(*ADCSMITH, "sweep", _written(folder, sweep), *options, results=folder / "results")
    return cost | {"predicted": sum(bool(point["predicted"]) for point in json.loads(text)["points"])}


def amplifiers(folder):
    from support.specs import OTAS

    return {name: _built(folder, _written(folder, keys))[0] for name, keys in OTAS.items()}


def verify(folder, layout):
    return _verified(folder, layout, copies=1)


def verify_ten(folder, layout):
    return {"one": _verified(folder, layout, copies=1), "ten": _verified(folder, layout, copies=10)}


def simulate(folder, header, _samples):
    signal = ("--input", header, "--channel", "MLII", "--gain", 500, "-o", folder / "out")
    return run(*ADCSMITH, "simulate", SPECS / "papers/adaptive10.yaml", *signal)[0]


def _written(folder, spec):
    (folder / "sar10.yaml").write_text(json.dumps(spec))
    return folder / "sar10.yaml"


def _built(folder, spec, results="off"):
    cost, text = run(*ADCSMITH, "build", spec, "-o", folder / "out", "--json", results=results)
    return cost, json.loads(text)


def _converter(folder, spec):
    cost, report = _built(folder, _written(folder, spec))
    units = sum(each["units"] for each in report["dac"]["capacitors"])
    return cost | {"units": units, "rounds": len(report["rounds"])}


def _verified(folder, source, copies):
    import klayout.db as db

    layout = db.Layout()
    layout.read(str(source))
    cell = layout.top_cell()
    step = db.Vector(cell.bbox().width() + 10_000, 0)
    layout.create_cell("tiled").insert(db.CellInstArray(cell, db.Trans(), step, db.Vector(), copies, 1))
    layout.write(str(folder / "tiled.gds"))
    return run(*ADCSMITH, "verify", folder / "tiled.gds", "--process", "sky130", "-o", folder / "out")[0]

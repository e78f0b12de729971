"""The figures of docs/results.md, from one run: `python tests/benchmarks/measure.py [TOPIC ...]`.

The topics are predict, build, scaling, points, model and array. `largest` runs only when it is named.
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

import yaml
from timing import ADCSMITH, run, show

import adcsmith
from adcsmith_cells.process import load_process

SAR10 = Path(__file__).resolve().parents[2] / "specs/sar10.yaml"
SKY130 = load_process("sky130")
PLAIN = {"process": "sky130", "switching": "monotonic", "dac": {"topology": "binary", "unit": "2 fF"}}
LARGEST = PLAIN | {"resolution": 14, "switching": "conventional"}


def written(folder, spec):
    (folder / "sar10.yaml").write_text(json.dumps(spec))
    return folder / "sar10.yaml"


def built(folder, spec, results="off"):
    cost, text = run(*ADCSMITH, "build", spec, "-o", folder / "out", "--json", results=results)
    return cost, json.loads(text)


def timed(work):
    """Wall and processor seconds, in this process."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def predict(folder):
    run(*ADCSMITH, "predict", SAR10)
    for what in ("with an empty cache", "with its gates in the cache"):
        costs = [run(*ADCSMITH, "predict", SAR10, results=folder / str(each))[0] for each in range(5)]
        show(f"predict, {what}", statistics.median_low(costs), "1 s")


def model(_):
    import numpy as np

    from adcsmith.kinds.sar.model.predict import nominal_converter
    from adcsmith.kinds.sar.sizing.converter import plan_sar
    from adcsmith.model.search import search

    converter, count = nominal_converter(plan_sar(adcsmith.load_spec(SAR10), SKY130), SKY130), 2**13
    random = np.random.default_rng(0)

    def convert():
        for inputs in random.uniform(*converter.input_range(), (256, count)):
            converter.decoder.codes[
                search(converter.nominal, converter.held(inputs), converter.noise(count, random))
            ]

    wall, cpu = (256 * count / seconds / 1e6 for seconds in timed(convert))
    show("model, 10 bits with noise", f"{wall:7.2f} M {cpu:7.2f} M CPU", "1 M conversions a second")


def array(folder):
    from adcsmith_cells.circuits.capacitor_array import capacitor_array
    from adcsmith_cells.layout.export import write_gds
    from adcsmith_cells.layout.generate import lay_out
    from adcsmith_cells.netlist import MimUnit, MomUnit

    def generate(unit, bits):
        plates = {f"b{bit}": 2**bit for bit in reversed(range(bits))} | {"last": 1}
        circuit = capacitor_array(SKY130, unit, plates, top="top", name="array")
        write_gds(lay_out(circuit, SKY130), SKY130, folder / "array.gds")

    for name, unit in (("MOM", MomUnit(2, 3000)), ("MiM", MimUnit(2000, 2000))):
        for bits in (8, 10, 12):
            wall, cpu = timed(lambda unit=unit, bits=bits: generate(unit, bits))
            goal = "0.2 s" if bits == 8 else "4 times the last"
            show(f"array of {2**bits} {name} units, to GDS", f"{wall:7.3f} s {cpu:7.3f} s CPU", goal)


def build(folder):
    fresh, _ = built(folder, SAR10, folder / "results")
    deck = SKY130.decks.signoff["shuttle_drc"]
    values = {"input": folder / "out/sar10.gds", deck.top: "sar10", "report": folder / "drc.lyrdb"}
    switches = (
        word for name, value in (values | deck.switches).items() for word in ("-rd", f"{name}={value}")
    )
    checked, _ = run("klayout", "-b", "-r", deck.archive.path(deck.file), *switches)
    show("build specs/sar10.yaml, with an empty cache", fresh)
    show("the shuttle's deck on its GDS", checked)
    show("  the first over the second", fresh.over(checked), "2 times as long")
    other_seed = written(folder, yaml.safe_load(SAR10.read_text()) | {"seed": 2})
    again, report = built(folder, other_seed, folder / "results")
    show(
        "build again, with another seed",
        again,
        f"the layout reused (it reused {', '.join(report['reused'])})",
    )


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
    cost, text = run(*ADCSMITH, "sweep", written(folder, sweep), *options, results=folder / "results")
    predicted = sum(bool(point["predicted"]) for point in json.loads(text)["points"])
    show(f"sweep, {predicted} points predicted, 8 to 12 bits", cost, "500 in 60 s")


def converter(folder, spec):
    cost, report = built(folder, written(folder, spec))
    units = sum(each["units"] for each in report["dac"]["capacitors"])
    return cost, f"build {spec['resolution']} bits, {units} units, {len(report['rounds'])} round(s)"


def scaling(folder):
    small, large = (converter(folder, PLAIN | {"resolution": bits}) for bits in (10, 12))
    for cost, what in (small, large):
        show(what, cost)
    show("  the second over the first", large[0].over(small[0]), "4 times")


def largest(folder):
    cost, what = converter(folder, LARGEST)
    show(what, cost, "4 GB")


# A child's peak memory starts at its parent's, so the two that load libraries here come last.
TOPICS = {topic.__name__: topic for topic in (predict, build, scaling, points, largest, model, array)}


def main(names):
    if unknown := set(names) - set(TOPICS):
        sys.exit(f"no topic {', '.join(unknown)}; choose from {', '.join(TOPICS)}")
    names = names or [name for name in TOPICS if name != "largest"]
    with tempfile.TemporaryDirectory() as scratch:
        if {"build", "scaling", "largest"} & set(names):
            # Fetches the process data and compiles the kernels.
            built(Path(scratch), written(Path(scratch), PLAIN | {"resolution": 6}))
        for name in names:
            Path(scratch, name).mkdir()
            TOPICS[name](Path(scratch, name))


if __name__ == "__main__":
    main(sys.argv[1:])

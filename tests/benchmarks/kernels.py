"""Benchmarks of the model and the array generator, timed within one process."""

import time

import numpy as np

import adcsmith
from adcsmith_cells.process import load_process
from benchmarks.commands import SAR10
from evidence.internals import (
    MimUnit,
    MomUnit,
    capacitor_array,
    lay_out,
    nominal_converter,
    plan_sar,
    search,
    write_gds,
)

_SKY130 = load_process("sky130")
_BLOCKS, _SAMPLES = 256, 2**13


def model(_):
    converter = nominal_converter(plan_sar(adcsmith.load_spec(SAR10), _SKY130), _SKY130)
    random, start = np.random.default_rng(0), time.perf_counter()
    for inputs in random.uniform(*converter.input_range(), (_BLOCKS, _SAMPLES)):
        noise = converter.noise(_SAMPLES, random)
        converter.decoder.codes[search(converter.nominal, converter.held(inputs), noise)]
    return {"conversions_per_s": _BLOCKS * _SAMPLES / (time.perf_counter() - start)}


def array(folder):
    def wall_s(unit, bits):
        start = time.perf_counter()
        plates = {f"b{bit}": 2**bit for bit in reversed(range(bits))} | {"last": 1}
        circuit = capacitor_array(_SKY130, unit, plates, top="top", name="array")
        write_gds(lay_out(circuit, _SKY130), _SKY130, folder / "array.gds")
        return time.perf_counter() - start

    units = {"MOM": MomUnit(2, 3000), "MiM": MimUnit(2000, 2000)}
    return {
        name: [{"units": 2**bits, "wall_s": wall_s(unit, bits)} for bits in (8, 10, 12)]
        for name, unit in units.items()
    }

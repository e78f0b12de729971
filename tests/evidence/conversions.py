"""Long checks that run a converter's extracted netlist in ngspice, and compare the model with it."""

import re
from dataclasses import dataclass, replace
from statistics import fmean

from evidence.internals import (
    Interface,
    conversion_deck,
    ngspice_inputs,
    read_conversions,
    require_time_points,
    run_ngspice,
)
from evidence.versions import program_version

BLOCKS = ("dac", "comparator", "switches", "logic")
TIME_LIMIT_S = 3 * 3600.0
_INPUT_DIGITS = 5  # inputs are rounded to 10 µV, so that the model's last digits do not change a deck
_AMMETER = "i(v.xconverter.vlatch)"


class _InNgspice:
    """A check whose `bench(build)` gives a deck, the converter's pins and the number of conversions."""

    corner = "typical"

    def program(self, process):
        return program_version("ngspice", process)

    def inputs(self, build):
        return ngspice_inputs(self.bench(build)[0], build.process, self.corner)

    def run(self, build):
        """What ngspice gave. It holds nothing of the model."""
        deck, pins, count = self.bench(build)
        waves = run_ngspice(deck, build.process, corner=self.corner, timeout_s=TIME_LIMIT_S)
        require_time_points(
            waves, (pins.time(half / 2) for half in range(2 * count * pins.clocks_per_conversion))
        )
        ran = read_conversions(waves, pins, count)
        energy_j = dict(ran.energy_j)
        if _AMMETER in waves.vectors:
            latch = replace(waves, vectors={**waves.vectors, "i(vvdd)": -waves[_AMMETER]})
            energy_j["comparator"] = read_conversions(latch, pins, count).energy_j["vdd"]
        return {
            "codes": list(ran.codes),
            "energy_j": {pin: list(joules) for pin, joules in energy_j.items()},
            "faults": [fault.message for fault in ran.faults],
        }


@dataclass(frozen=True)
class Carries(_InNgspice):
    """Conversions `offset_lsb` below and above the model's transitions to `codes`, with energy by block."""

    codes: tuple[int, ...]
    offset_lsb: float = 0.25
    total_tolerance: float | None = 0.1
    block_tolerance: float | None = 0.2

    @property
    def trials(self):
        """The codes take turns, so that an adaptive converter stays in full mode."""
        return [(code, side * self.offset_lsb) for side in (-1, 1) for code in self.codes]

    def bench(self, build):
        # The first conversion is a start-up. It repeats the last, so each code is also reset from once.
        inputs = [round(build.input_v(*trial), _INPUT_DIGITS) for trial in (self.trials[-1], *self.trials)]
        pins = Interface.of(build.report)
        deck = conversion_deck(_with_ammeter(build.netlist("pex")), pins, inputs)
        return deck.replace(".save ", f".save {_AMMETER} "), pins, len(inputs)

    def judge(self, build, outcome):
        """The model's figures beside an outcome, and each tolerance that they miss."""
        if outcome["faults"]:
            return {"failures": outcome["faults"]}
        codes = outcome["codes"][1:]
        spice_j, model_j = _spice_energy_j(outcome), _model_energy_j(build, codes)
        errors = {block: model_j[block] / spice_j[block] - 1 for block in spice_j}
        limits = dict.fromkeys(BLOCKS, self.block_tolerance) | {"total": self.total_tolerance}
        failures = [
            f"ngspice gives code {code} at {offset:+g} LSB from the model's transition to {carry}"
            for (carry, offset), code in zip(self.trials, codes, strict=True)
            if (code >= carry) != (offset > 0)
        ]
        failures += [
            f"the model's {block} energy is {errors[block]:+.0%} off, beyond {limit:.0%}"
            for block, limit in limits.items()
            if limit is not None and not abs(errors[block]) < limit
        ]
        return {
            "transitions": list(self.codes),
            "offset_lsb": self.offset_lsb,
            "spice_j": spice_j["total"],
            "errors": errors,
            "tolerances": limits,
            "failures": failures,
        }


@dataclass(frozen=True)
class Codes(_InNgspice):
    """Conversions in the middle of the model's `codes`, on the netlist `view`, at `share` of the supply."""

    codes: tuple[int, ...]
    view: str
    corner: str = "typical"
    share: float = 1.0
    celsius: float | None = None
    code_tolerance: int = 1
    energy_tolerance: float = 0.15

    def bench(self, build):
        pins, netlist = Interface.of(build.report), build.netlist(self.view)
        if self.share != 1:  # the gates' levels follow the supply
            pins = replace(pins, supply_v=self.share * pins.supply_v)
            levels = r"\b(in_low|in_high|out_high)=([\d.]+)"
            netlist = re.sub(levels, lambda found: f"{found[1]}={self.share * float(found[2])}", netlist)
        inputs = [round(self.share * build.middle_v(code), _INPUT_DIGITS) for code in self.codes]
        deck = conversion_deck(netlist, pins, inputs)
        return deck + ("" if self.celsius is None else f"\n.temp {self.celsius}"), pins, len(inputs)

    def judge(self, build, outcome):
        """As for `Carries`. The model's energy is for the typical corner, and is compared only there."""
        if outcome["faults"]:
            return {"failures": outcome["faults"]}
        apart = max(abs(got - code) for got, code in zip(outcome["codes"], self.codes, strict=True))
        errors = self._energy_errors(build, outcome) if self.corner == "typical" else []
        failures = [f"a code is {apart} LSB from the model's"] if apart > self.code_tolerance else []
        failures += [
            f"the model's energy is {error:+.0%} off, beyond {self.energy_tolerance:.0%}"
            for error in errors
            if not abs(error) < self.energy_tolerance
        ]
        return {
            "codes": list(self.codes),
            "view": self.view,
            "corner": self.corner,
            "supply_v": self.share * build.report["interface"]["supply_v"],
            "celsius": self.celsius,
            "apart_lsb": apart,
            "errors": errors,
            "tolerances": {"code": self.code_tolerance, "energy": self.energy_tolerance},
            "failures": failures,
        }

    def _energy_errors(self, build, outcome):
        # As gates, the logic draws nothing.
        absent_j = build.report["energy_j"]["logic"] if self.view == "mixed" else 0.0
        return [
            (build.model["energy_j"][code] - absent_j) / sum(supplies_j) - 1
            for code, *supplies_j in zip(self.codes, *outcome["energy_j"].values(), strict=True)
        ]


def _with_ammeter(netlist):
    """The netlist with the comparator's transistors on a supply branch of their own."""

    def moved(line):
        own = line[0] == "X" and re.search(" (comparator_|decision)", line)
        return re.sub(r"\bvdd_inner\b", "vdd_latch", line) if own else line

    lines = [moved(line) for line in netlist.splitlines() if line]
    return "\n".join([*lines[:-1], "Vlatch vdd_inner vdd_latch 0", lines[-1]])


def _spice_energy_j(outcome):
    """The mean by block, without the start-up conversion."""
    mean = {pin: fmean(joules[1:]) for pin, joules in outcome["energy_j"].items()}
    blocks = {
        "dac": mean["vrefp"] + mean.get("vcm", 0.0),
        "comparator": mean["comparator"],
        "switches": mean["vdd"] - mean["comparator"],
        "logic": mean["dvdd"],
    }
    return blocks | {"total": sum(blocks.values())}


def _model_energy_j(build, codes):
    """The report's DAC energy is a mean over all codes, and in model.json only that part varies by code."""
    reported, by_code = build.report["energy_j"], build.model["energy_j"]
    blocks = {block: reported[block] for block in BLOCKS}
    blocks["dac"] += fmean(by_code[code] for code in codes) - fmean(by_code)
    return blocks | {"total": sum(blocks.values()) + reported["static"]}

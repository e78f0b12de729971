"""Keys that are each valid but make no sense together, and why."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, Protocol

from adcsmith.blocks.cdac.schemes import msb_choices
from adcsmith.core.errors import InputError
from adcsmith.spec.environment import Environment
from adcsmith.spec.model import require_supply
from adcsmith.spec.sections import Targets
from adcsmith_cells.process import load_process

MOST_LADDER_BITS = 12

Refusals = Iterator[tuple[str, str]]


class SarKeys(Protocol):
    """The keys that these rules read of a `Spec`, which applies them during validation."""

    process: str
    resolution: int
    switching: str
    sampling: str
    redundancy: int
    tracked_bits: int
    supply: float
    targets: Targets
    environment: Environment

    @property
    def kind(self) -> str: ...
    @property
    def dac(self) -> Any: ...
    @property
    def differential(self) -> bool: ...


def refuse_senseless(spec: SarKeys) -> None:
    for rules in (_supply, _ladder, _scheme, _topology, _block, _targets, _environment):
        for key, reason in rules(spec):
            raise InputError(reason, key=key)


def _supply(spec: SarKeys) -> Refusals:
    require_supply(spec.process, spec.supply)
    analog = load_process(spec.process).analog
    if spec.sampling == "boosted" and spec.supply > max(analog.pumped_v, default=0):
        lower = f", or a supply of at most {analog.pumped_v[-1]:g} V" if analog.pumped_v else ""
        yield (
            "sampling",
            (
                f"a charge pump puts nearly twice the supply on a gate, too much at {spec.supply:g} V; "
                f"use 'bootstrapped'{lower}"
            ),
        )


def _ladder(spec: SarKeys) -> Refusals:
    dac, bits, two_bit = spec.dac, spec.resolution, spec.switching == "two-bit"
    if two_bit and dac.topology != "r2r":
        yield "dac.topology", "two bits a step take their references from a ladder; write 'dac: r2r'"
    if dac.topology != "r2r":
        return
    if spec.switching not in ("two-bit", "conventional"):
        yield (
            "switching",
            f"{spec.switching} switching moves capacitors; a ladder takes 'conventional' or 'two-bit'",
        )
    if bits > MOST_LADDER_BITS:
        yield "resolution", f"no ladder matches that well; the nearest valid value is {MOST_LADDER_BITS} bits"
    if two_bit and bits % 2:
        yield "resolution", f"two bits a step give an even number; write {bits - 1} or {bits + 1}"
    fixed = {"kind": "sar", "input": "differential", "timing": "asynchronous", "sampling": "bootstrapped"}
    fixed |= {"output": "parallel", "clock": "external", "dac.capacitor": "mim"}
    unused = {
        "redundancy": 0,
        "channels": 1,
        "dac.unit": "auto",
        "dac.msb_bits": "auto",
        "dac.mismatch": None,
    }
    for key, wanted in {**fixed, **unused}.items():
        if attrgetter(key)(spec) != wanted:
            reason = f"is always '{wanted}'" if key in fixed else "has no use"
            yield key, f"with an r2r ladder this {reason}; leave it out"


def _scheme(spec: SarKeys) -> Refusals:
    scheme = spec.switching
    if not spec.differential and scheme in ("monotonic", "energy-saving"):
        yield (
            "input",
            (
                f"{scheme} switching first compares the two inputs and then moves the common "
                "mode, so it needs both; use 'differential', or 'switching: merged'"
            ),
        )
    if spec.sampling == "boosted" and scheme == "energy-saving":
        yield (
            "sampling",
            (
                "energy-saving switching lifts the top plates above the supply, where a transmission gate "
                "conducts; use 'bootstrapped'"
            ),
        )
    if spec.redundancy and scheme == "conventional":
        yield (
            "redundancy",
            (
                "conventional switching never takes back a bit that it kept, so a spare step is no use; "
                "use 'switching: split', or leave this key out"
            ),
        )
    if spec.redundancy and scheme == "adaptive":
        yield (
            "redundancy",
            (
                "with spare steps the first decisions are not the code's MSBs, so they cannot be tracked; "
                "use 'switching: merged', or leave this key out"
            ),
        )
    if spec.tracked_bits and scheme != "adaptive":
        yield "tracked_bits", "only 'switching: adaptive' tracks bits; choose it, or leave this key out"
    if scheme == "adaptive" and not 1 <= spec.tracked_bits <= spec.resolution - 2:
        nearest = min(max(spec.tracked_bits, 1), spec.resolution - 2)
        yield (
            "tracked_bits",
            (f"at least one bit must be tracked and two converted; the nearest valid value is {nearest}"),
        )


def _topology(spec: SarKeys) -> Refusals:
    dac = spec.dac
    if dac.bridge == "unit" and dac.topology != "bridge":
        yield (
            "dac.bridge",
            f"a {dac.topology} array has no bridge; write 'topology: bridge', or leave this out",
        )
    if dac.bridge == "unit" and spec.redundancy:
        yield (
            "dac.bridge",
            "spare steps change the sub-array's size, so its bridge is no unit; use 'fractional'",
        )
    if isinstance(dac.msb_bits, str):
        return
    if dac.topology == "binary":
        yield (
            "dac.msb_bits",
            "a binary array is not divided; choose 'bridge' or 'segmented', or leave this out",
        )
    choices = msb_choices(spec.switching, spec.resolution, dac.topology)
    if dac.msb_bits not in choices:
        yield (
            "dac.msb_bits",
            (
                f"this {dac.topology} array can have {choices[0]} to {choices[-1]} MSBs; "
                f"the nearest valid value is {min(max(dac.msb_bits, choices[0]), choices[-1])}"
            ),
        )


def _block(spec: SarKeys) -> Refusals:
    if spec.kind == "capacitor-array" and spec.dac.topology != "binary":
        yield (
            "dac.topology",
            (
                f"a {spec.dac.topology} array is only linear together with its switches and logic; "
                "use 'binary', or 'kind: sar'"
            ),
        )
    if spec.kind == "capacitor-array" and spec.redundancy:
        yield "redundancy", "spare steps need the logic that adds them up; leave this out, or use 'kind: sar'"


def _targets(spec: SarKeys) -> Refusals:
    if spec.targets.enob is not None and spec.targets.enob > spec.resolution:
        yield (
            "targets.enob",
            (
                f"{spec.resolution} bits cannot give an ENOB of {spec.targets.enob:g}; "
                f"ask for less than {spec.resolution}, or raise the resolution"
            ),
        )


def _environment(spec: SarKeys) -> Refusals:
    given = spec.environment.given
    if given and (spec.kind != "sar" or spec.dac.topology == "r2r"):
        yield (
            "environment",
            "only a whole converter on capacitor arrays models its surroundings; leave this out",
        )
    for key in ("common_mode", "common_mode_tolerance"):
        if key in given and not spec.differential:
            yield f"environment.{key}", "a single-ended input has no common mode; leave this out"
    if given.get("common_mode", 0.0) > spec.supply:
        yield "environment.common_mode", f"that is above the supply; half of it is {spec.supply / 2:g} V"

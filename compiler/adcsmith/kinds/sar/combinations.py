"""Keys that are each valid but make no sense together, and why."""

from collections.abc import Iterator
from operator import attrgetter
from typing import TYPE_CHECKING

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.schemes.topologies import total_bits
from adcsmith.core.errors import InputError
from adcsmith_cells.process import load_process

if TYPE_CHECKING:
    from adcsmith.spec.model import Spec

MOST_SEGMENT_BITS, MOST_LADDER_BITS = 4, 12

Refusals = Iterator[tuple[str, str]]


def refuse_senseless(spec: "Spec") -> None:
    for rules in (_supply, _ladder, _scheme, _topology, _block, _targets):
        for key, reason in rules(spec):
            raise InputError(reason, key=key)


def msb_choices(spec: "Spec") -> range:
    """The values that `dac.msb_bits` may take."""
    bits = total_bits(SCHEMES[spec.switching](spec.resolution))
    return range(2, bits - 1 if spec.dac.topology == "bridge" else MOST_SEGMENT_BITS + 1)


def supply_refusals(process: str, supply_v: float) -> Refusals:
    low, *_, high = load_process(process).analog.supplies_v
    if not low <= supply_v <= high:
        why = "is too little for the thresholds" if supply_v < low else "is too much for the devices"
        yield (
            "supply",
            (
                f"{supply_v:g} V {why}: {process} builds from {low:g} V to {high:g} V; "
                f"the nearest valid value is {min(max(supply_v, low), high):g} V"
            ),
        )


def _supply(spec: "Spec") -> Refusals:
    yield from supply_refusals(spec.process, spec.supply)
    kit = load_process(spec.process).analog
    if spec.sampling == "boosted" and spec.supply > max(kit.pumped_v, default=0):
        lower = f", or a supply of at most {kit.pumped_v[-1]:g} V" if kit.pumped_v else ""
        yield (
            "sampling",
            (
                f"a charge pump puts nearly twice the supply on a gate, too much at {spec.supply:g} V; "
                f"use 'bootstrapped'{lower}"
            ),
        )


def _ladder(spec: "Spec") -> Refusals:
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


def _scheme(spec: "Spec") -> Refusals:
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


def _topology(spec: "Spec") -> Refusals:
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
    choices = msb_choices(spec)
    if dac.msb_bits not in choices:
        yield (
            "dac.msb_bits",
            (
                f"this {dac.topology} array can have {choices[0]} to {choices[-1]} MSBs; "
                f"the nearest valid value is {min(max(dac.msb_bits, choices[0]), choices[-1])}"
            ),
        )


def _block(spec: "Spec") -> Refusals:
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


def _targets(spec: "Spec") -> Refusals:
    if spec.targets.enob is not None and spec.targets.enob > spec.resolution:
        yield (
            "targets.enob",
            (
                f"{spec.resolution} bits cannot give an ENOB of {spec.targets.enob:g}; "
                f"ask for less than {spec.resolution}, or raise the resolution"
            ),
        )

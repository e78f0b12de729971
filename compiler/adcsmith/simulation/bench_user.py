"""The test bench that a build hands to its user: one file, which `ngspice -b` runs as it is."""

from collections.abc import Sequence

from adcsmith.simulation.bench import Interface, conversion_deck
from adcsmith.simulation.ngspice_models import with_models
from adcsmith_cells.process.model import Process


def stand_alone(title: str, deck: str, printing: Sequence[str], process: Process) -> str:
    """A deck with the models that it needs, at the typical corner.

    `printing` are commands for after the run.
    """
    control = [".control", "set num_threads=1", "run", *printing, "if $?batchmode", "quit", "end", ".endc"]
    head = [f"* {title}", "* The foundry's models come first and the sources last."]
    return "\n".join([*head, with_models(deck, process, "typical"), *control, ".end", ""])


def measure(name: str, node: str, time_s: float) -> str:
    return f"meas tran {name} find v({node}) at={time_s:.9g}"


def converter_bench(
    netlist: str, interface: Interface, inputs: Sequence[float], codes: Sequence[int], process: Process
) -> str:
    """A stand-alone deck that prints the code for each of `inputs`, beside the model's."""
    half_v, printing = interface.supply_v / 2, []
    for turn, (volts, code) in enumerate(zip(inputs, codes, strict=True), 1):
        when = f"when v(valid)={half_v:g} fall={turn} td={interface.time(0):.9g}"
        printing += [f"meas tran bit{n} find v({node}) {when}" for n, node in enumerate(interface.outputs)]
        terms = (f"{2**n} * (bit{n} gt {half_v:g})" for n in range(len(interface.outputs)))
        printing += [
            f"let code = {' + '.join(terms)}",
            f'echo "input {volts:.5f} V: code $&code, model {code}"',
        ]
    deck = conversion_deck(netlist, interface, inputs)
    return stand_alone(f"{interface.top}: conversions on the extracted netlist", deck, printing, process)

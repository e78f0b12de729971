"""The switches under one capacitor array's bottom plates."""

from dataclasses import dataclass

from adcsmith_cells.circuits.sampler import BootstrapSize, add_bootstrap
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.model import Process


@dataclass(frozen=True)
class Switch:
    """One transistor from a bottom plate to `source`: a reference, or `in` under the bootstrap's control.

    `fet` names its flavour in the process.
    """

    plate: str
    source: str
    control: str
    fet: str
    size: FetSize


def switch_matrix(
    process: Process, switches: tuple[Switch, ...], bootstrap: BootstrapSize | None, name: str = "switches"
) -> Circuit:
    """`bootstrap` is given where the bottom plates sample the input."""
    plates = tuple(dict.fromkeys(switch.plate for switch in switches))
    controls = tuple(dict.fromkeys(switch.control for switch in switches if switch.source != "in"))
    references = tuple(dict.fromkeys(switch.source for switch in switches if switch.source != "in"))
    sampling = ("in", "sample") if bootstrap else ()
    rails = (*references, "vdd", "vss")
    circuit = Circuit(name, (*plates, *controls, *sampling, *rails), rails=rails)
    circuit.sides = {**dict.fromkeys(plates, "top"), **dict.fromkeys(controls, "bottom")}
    for switch in switches:
        circuit.fet(
            f"{switch.plate}_{switch.source}_{switch.fet}",
            process.fets[switch.fet],
            switch.size,
            d=switch.plate,
            g=switch.control,
            s=switch.source,
            row=switch.source,
        )
    if bootstrap:
        circuit.sides |= {"in": "left", "sample": "bottom"}
        add_bootstrap(circuit, process, bootstrap)
    return circuit

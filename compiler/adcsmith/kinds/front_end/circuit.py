"""The schematic of a front end: the amplifier chain, with an oscillator or a converter behind it."""

from adcsmith.blocks.oscillator.relaxation import Relaxation
from adcsmith.kinds.front_end.sizing import ChainPlan
from adcsmith_cells.circuits.front_end import GAINS, chain
from adcsmith_cells.circuits.ota import TUNING
from adcsmith_cells.netlist import Channel, Circuit, Column
from adcsmith_cells.process import Process


def chain_circuit(name: str, plan: ChainPlan, clock: Relaxation | None, process: Process) -> Circuit:
    oscillator = None
    if clock:
        oscillator = clock.schematic(f"{name}_oscillator")
        # No logic drives `run` here, so it needs an antenna diode: the drain of a transistor that is off.
        oscillator.fet("clamp", process.fets["n"], clock.size.nmos, d="run", g="vss", s="vss")
    amplifiers = (plan.first.schematic("first"), plan.second.schematic("second"))
    return chain(process, plan.size, *amplifiers, f"{name}_chain", oscillator)


def with_converter(name: str, amplifier: Circuit, adc: Circuit) -> Circuit:
    nets, rails = {pin: net for pin, net in (("vinp", "vout"), ("vinn", "vcm")) if pin in adc.pins}, adc.rails
    pins = dict.fromkeys((*rails, *amplifier.pins, *(nets.get(pin, pin) for pin in adc.pins)))
    circuit = Circuit(name, tuple(pins), rails=rails)
    circuit.sides = {pin: "bottom" for pin in pins if pin not in rails}
    circuit.sides |= {"vinp": "left", "vinn": "right", "vout": "top"}
    circuit.sides |= {pin: "left" for pin in ("vcm", "ibias", "itune", *TUNING, *GAINS) if pin not in rails}
    circuit.add("chain", amplifier)
    circuit.add("adc", adc, **nets)
    circuit.floorplan = Column(("adc", Channel(rails), "chain"))
    return circuit

"""A circuit's schematic netlist, with the PDK's own device names."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from adcsmith_cells.elaborate import check_names, elaborate
from adcsmith_cells.netlist import (
    SUBSTRATE,
    Capacitor,
    Circuit,
    Device,
    Fet,
    Gate,
    Instance,
    Link,
    MimUnit,
    MomUnit,
    Resistor,
    SeriesResistor,
)
from adcsmith_cells.process.library import cell_pins, cell_subcircuit
from adcsmith_cells.process.model import Process


def spice_netlist(circuit: Circuit, process: Process) -> str:
    """Every subcircuit that `circuit` needs, standard cells included, then itself.

    Standard cells carry the circuit's name, as in the GDS, so that they clash with nobody else's.
    A circuit without pins is a bench's fragment, whose nets may float; any other must pass elaboration.
    """
    if circuit.pins:
        elaborate(circuit, process)
    else:
        check_names(circuit)
    circuits = list(circuit.subcircuits())
    devices = [device for part in circuits for device in part.devices]
    cells = sorted({device.cell for device in devices if isinstance(device, Gate)})
    units = dict.fromkeys(part[:2] for d in devices if isinstance(d, Capacitor) for part in _mom_parts(d))
    sections = [f"* {circuit.name}: schematic netlist for {process.name}"]
    sections += [
        cell_subcircuit(process.cells, cell).replace(
            process.cells.prefix, f"{circuit.name}_{process.cells.prefix}"
        )
        for cell in cells
    ]
    sections += [_mom_subcircuit(unit, trim, circuit.name, process) for unit, trim in units]
    for part in circuits:
        lines = [_element(device, circuit.name, process) for device in part.devices]
        lines += own_models(process, lines)
        sections.append("\n".join([f".subckt {part.name} {' '.join(part.pins)}", *lines, ".ends"]))
    return "\n\n".join(sections) + "\n"


def spice_sizes(process: Process, sizes: Mapping[str, float], digits: int = 6) -> str:
    """Lengths in µm and areas (whose names begin with `a`) in µm², as the PDK's devices take them."""
    in_metres = process.spice.metres_per_unit == 1
    return " ".join(
        f"{key}={value:.{digits}g}{('p' if key[0] == 'a' else 'u') if in_metres else ''}"
        for key, value in sizes.items()
    )


def own_models(process: Process, lines: Iterable[str]) -> list[str]:
    """A model for each metal resistor in `lines` that the PDK has none for."""
    words = {word for line in lines if line.startswith("R") for word in line.split()}
    resistors = process.recognition.resistors
    return [f".model {r.model} r rsh={r.sheet_ohm:g}" for r in resistors if r.sheet_ohm and r.model in words]


def _mom_parts(capacitor: Capacitor) -> list[tuple[MomUnit, int, int]]:
    """Its whole units and its trimmed one, each as (unit, trim, count)."""
    unit, trimmed = capacitor.unit, int(capacitor.trim > 0)
    if not isinstance(unit, MomUnit):
        return []
    return [
        part for part in ((unit, 0, capacitor.count - trimmed), (unit, capacitor.trim, trimmed)) if part[2]
    ]


def _mom_name(unit: MomUnit, trim: int, prefix: str) -> str:
    return f"{prefix}_{unit.fingers}x{unit.length}{f'_less{trim}' if trim else ''}_mom"


def _mom_subcircuit(unit: MomUnit, trim: int, prefix: str, process: Process) -> str:
    farads = process.mom.capacitance(unit.fingers, unit.length, trim)
    return f".subckt {_mom_name(unit, trim, prefix)} top bottom\nC1 top bottom {farads:.6g}\n.ends"


def _element(device: Device, prefix: str, process: Process) -> str:
    match device:
        case Fet():
            return _fet(device, process)
        case Capacitor(unit=MimUnit() as unit):
            size = spice_sizes(process, {"w": unit.width / 1000, "l": unit.length / 1000})
            return f"X{device.name} {device.top} {device.bottom} {process.mim.model} {size} m={device.count}"
        case Capacitor():
            nets_of = f"{device.top} {device.bottom}"
            return "\n".join(
                f"X{device.name}{'_cut' if trim else ''} {nets_of} {_mom_name(mom, trim, prefix)} m={count}"
                for mom, trim, count in _mom_parts(device)
            )
        case Gate():
            library = process.cells
            nets = dict.fromkeys(library.power_pins, device.power)
            nets |= dict.fromkeys(library.ground_pins, device.ground) | dict(device.nets)
            order = cell_pins(library, device.cell)
            pins = " ".join(nets.get(pin, f"{device.name}_{pin}_unused") for pin in order)
            return f"X{device.name} {pins} {prefix}_{library.prefix}{device.cell}"
        case Instance():
            pins = " ".join(device.nets[pin] for pin in device.circuit.pins)
            return f"X{device.name} {pins} {device.circuit.name}"
        case Resistor():
            nets_in_series = [device.a, *(f"{device.name}_{n}" for n in range(1, device.strips)), device.b]
            # A line for each strip: ngspice loses an `m` on its way through the PDK's nested subcircuit.
            wide = {"w": process.resistor.width / 1000} if process.spice.resistor_takes_width else {}
            size = f"{process.resistor.model} {spice_sizes(process, wide | {'l': device.length / 1000})}"
            return "\n".join(
                f"X{device.name}_{n}{f'_{copy}' if copy else ''} {a} {b} {SUBSTRATE} {size}"
                for n, (a, b) in enumerate(pairwise(nets_in_series))
                for copy in range(device.parallel)
            )
        case SeriesResistor():
            rules, ends = process.series_resistor, [device.a, device.b]
            size = spice_sizes(process, {"w": rules.width / 1000, "l": rules.length / 1000})
            ends += [SUBSTRATE] * process.series_on_substrate
            return f"X{device.name} {' '.join(ends)} {rules.model} {size}"
        case Link():
            metal = process.metals[device.level]
            resistors = process.recognition.resistors
            model = next(each.model for each in resistors if each.conductor == metal.name)
            size = spice_sizes(process, dict.fromkeys("wl", device.side / 1000))
            return f"R{device.name} {device.pin} {device.rail} {model} {size}"
    raise TypeError(device)


def _fet(fet: Fet, process: Process) -> str:
    size = fet.size
    shortest = process.fets["n"].min_length
    width, strip = size.width / 1000, (process.front.finger_pitch(shortest) - shortest) / 1000
    # The source takes the first diffusion strip, so it has the odd one when the fingers are even.
    sources, drains = size.fingers // 2 + 1, (size.fingers + 1) // 2
    junctions: dict[str, float] = {}
    for terminal, count in (("d", drains), ("s", sources)):
        junctions |= {f"a{terminal}": count * width * strip, f"p{terminal}": count * 2 * (width + strip)}
    channel = spice_sizes(process, {"w": width * size.fingers, "l": size.length / 1000})
    return (
        f"X{fet.name} {fet.d} {fet.g} {fet.s} {fet.b} {fet.model.name} {channel} "
        f"{process.spice.fingers}={size.fingers} {spice_sizes(process, junctions, 4)}"
    )

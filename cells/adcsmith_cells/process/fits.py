"""The constants of the models that are fitted to a process and to our layouts on it, in SI units."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Fits:
    """They set sizes, and predictions before layout. After layout, extraction replaces those of wires."""

    origin: str  # where the values come from, and on which process they were fitted

    # Transistors
    overlap_f_per_um: float  # gate to source or drain, per µm of width
    junction_f_per_um: float  # source or drain to bulk, per µm of width
    gate_f_per_um2: float  # of an input pair in saturation
    gate_c_per_um2: float  # a bound on the charge that turns a gate on
    # An n switch that is off, with its source pulled below ground. From ngspice at tt 85 °C and ff 125 °C.
    low_drain_leak: float  # its current with half of the supply on its drain, over that with all of it
    source_slope: float  # the thermal voltages by which its source falls for each factor of e, down to -0.3 V

    # Capacitor arrays
    edge_stray: float  # units of top-plate stray for each unit on an array's edge
    mim_bottom_stray: float  # of a small MiM unit, which is mostly edge
    mom_floor_share: float  # of a one-finger MOM unit's bottom stray
    track_factor: float  # on a unit's bottom stray, for the track that feeds it
    grounded_stray: float  # the share of that stray which goes to ground
    neighbour_stray: float  # the share which the largest capacitor has to the others in its array
    top_wiring_f: float  # on an array's top plate
    top_load_f: float  # the wire from a top plate to the comparator and the sampler
    bridge_load_f: float  # what a bridge's wire adds to that
    bridge_wiring_f: float  # between the wires to a bridge's two plates
    most_bridge_wiring_f: float  # the same, at most
    reset_wiring_f: float  # from a sub-array to its reset switch
    bottom_wire_f: float  # from a bottom plate to its switches

    # A latched comparator's extracted wires over those in its table: the mean over our layouts of its rows
    comparator_signal_wires: float  # on the drain and latch nodes
    comparator_other_wires: float

    # Standard-cell logic
    logic_wire_f_per_pin: float  # the mean of a routed controller
    logic_wire_f_per_port: float  # from the logic to another block

    # Amplifiers
    amplifier_wire_f: float  # for each terminal on a net
    amplifier_wire_f_per_um: float  # for each µm of row that a transistor spans
    amplifier_self_load_f: float  # on a folded cascode's output
    summing_wire_f: float  # on an integrator's summing node
    mirror_gain: float  # what three mirrors in a row add to a current; from ngspice on a monitor's layout
    comparator_lag_s: float  # what a hysteresis comparator adds to a period; from the same run

    # Resistor ladders
    ladder_wire_f: float  # on each node of a ladder
    ladder_plate_wire_f: float  # on the bottom plates of one comparator
    ladder_top_wire_f: float  # on each top plate
    divider_wire_f: float  # on a divider's output
    divider_store_wire_f: float  # on its inner node

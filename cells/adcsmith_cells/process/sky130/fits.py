"""The fitted constants. `Fits` says what each is."""

from adcsmith_cells.process.fits import Fits

FITS = Fits(
    origin="Round values, set while sizing, extracting and simulating our layouts on sky130. "
    "They have no stated error, and rest on no measurement of silicon.",
    overlap_f_per_um=0.25e-15,
    junction_f_per_um=0.45e-15,
    gate_f_per_um2=5e-15,
    gate_c_per_um2=6e-15,
    low_drain_leak=0.43,
    source_slope=1.19,
    edge_stray=0.25,
    mim_bottom_stray=0.2,
    mom_floor_share=0.3,
    track_factor=1.3,
    top_wiring_f=15e-15,
    top_load_f=10e-15,
    bridge_load_f=15e-15,
    bridge_wiring_f=1.7e-15,
    most_bridge_wiring_f=3e-15,
    reset_wiring_f=10e-15,
    bottom_wire_f=25e-15,
    logic_wire_f_per_pin=1.6e-15,
    logic_wire_f_per_port=19e-15,
    amplifier_wire_f=3e-15,
    amplifier_wire_f_per_um=0.35e-15,
    amplifier_self_load_f=20e-15,
    summing_wire_f=60e-15,
    mirror_gain=1.21,
    comparator_lag_s=40e-6,
    ladder_wire_f=8e-15,
    ladder_plate_wire_f=25e-15,
    ladder_top_wire_f=20e-15,
    divider_wire_f=80e-15,
    divider_store_wire_f=10e-15,
)

# The adaptive converter: tri-level and bridged; while the signal is quiet, five MSBs are not converted again.
process: sky130
resolution: 10
switching: adaptive
tracked_bits: 5
dac: {topology: bridge, msb_bits: 5}
sample_rate: 1 kS/s
supply: 1.8 V
# The published figures.
targets: {enob: 9.05, inl: 1.5, dnl: 1.0, area: 0.096 mm2}

# Twelve bits. Matching sets the unit, so the arrays take most of the area.
process: sky130
resolution: 12
switching: monotonic
dac: binary
sample_rate: 200 kS/s

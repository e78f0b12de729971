# The mid-rail dual-slope thesis: 8 bits at 3.9 kS/s on 40.9 µW. It ran on 1.2 V, where our switches do not.
process: sky130
kind: dual-slope
resolution: 8
sample_rate: 3.9 kS/s
targets: {inl: 0.5, dnl: 0.5, power: 40.9 uW}

# The thesis's two bits a step: ENOB 9.2 on 390 nW at 0.6 V, in 0.077 mm² of a 0.18 µm process.
process: sky130
resolution: 10
switching: two-bit
dac: r2r
sample_rate: 100 kS/s
targets: {enob: 9.2, area: 0.077 mm2}

# Ten bits for the least energy per conversion step: the logic dominates, so the supply is low.
process: sky130
resolution: 10
switching: monotonic
dac: binary
sample_rate: 200 kS/s
supply: 1.0 V
targets: {enob: 9.3, power: 2 uW}

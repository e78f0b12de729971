# Ten bits for the least energy per conversion step: the logic dominates, so the supply is low.
process: sky130
resolution: 10
switching: merged
dac: binary
sample_rate: 50 kS/s
supply: 1.1 V
corners: {temperature: [0, 50]}
targets: {enob: 9.3, power: 0.5 uW}

# A 10-bit, 1 MS/s converter with set-and-down switching.
process: sky130
resolution: 10
switching: monotonic
dac: binary
sample_rate: 1 MS/s
targets: {enob: 9.3, area: 0.03 mm2}

# specs/sar10.yaml with a spare decision, which corrects the comparator's offset as its common mode falls.
process: sky130
resolution: 10
switching: monotonic
dac: binary
redundancy: 1
sample_rate: 1 MS/s
corners: {required: true}
targets: {enob: 9.3, area: 0.03 mm2}

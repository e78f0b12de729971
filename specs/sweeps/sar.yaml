# adcsmith sweep specs/sweeps/sar.yaml
process: sky130
resolution: 8 to 10
switching: [split, monotonic, merged]
dac:
  topology: [binary, bridge]
supply: [1.2 V, 1.8 V]
sample_rate: 200 kS/s
targets: {enob: 7.8}

# The ECG converter: single-ended, 6 + 6 bits about a unit bridge, bootstrapped.
process: sky130
resolution: 12
switching: conventional
input: single-ended
dac: {topology: bridge, msb_bits: 6, bridge: unit}
# Self-timed, so that a sample is converted before it leaks away.
timing: asynchronous
sample_rate: 1 kS/s
supply: 1.0 V
corners: {temperature: [0, 50]}
# The published figures.
targets: {enob: 10.2, inl: 1.4, dnl: 0.8}

# The EEG converter: split capacitors with a 6 + 4 bridge, boosted sampling, eight channels, serial output.
process: sky130
resolution: 10
switching: split
dac: {topology: bridge, msb_bits: 6}
sampling: boosted
channels: 8
output: serial
sample_rate: 32 kS/s
supply: 1.0 V
corners: {temperature: [0, 50], supply: 5 %}
# The published figures.
targets: {enob: 9.32, inl: 0.75, dnl: 0.55, area: 0.096 mm2, power: 1 uW}

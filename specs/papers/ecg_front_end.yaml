# The ECG thesis's interface: four gains, a tunable band, 2.5 µVrms at an NEF of 3.26, and a 12-bit converter.
# It ran on 1 V, where our switches at mid-supply do not.
process: sky130
kind: front-end
gain: 45.6 dB
high_pass: 0.05 Hz
low_pass: 292 Hz
corners: {temperature: [0, 50]}
targets: {noise: 2.5 uV}
adc:
  resolution: 12
  switching: merged
  input: single-ended
  sample_rate: 1 kS/s

# The dual-slope thesis's amplifier: 63.9 dB and 602 kHz into 10 pF, on 14.5 µW.
process: sky130
kind: ota
topology: folded-cascode
load: 10 pF
supply: 1.2 V
targets: {gain: 63.9 dB, bandwidth: 602 kHz, phase_margin: 80 deg, power: 14.5 uW}

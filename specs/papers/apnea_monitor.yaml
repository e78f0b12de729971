# The apnea thesis's detector: 33 µW at 5 V, in 0.163 mm² of a 0.5 µm process.
process: sky130
kind: apnea-monitor
gain: 46 dB
hysteresis: 50 mV
threshold: 10 s
timer_resolution: 40 ms
targets: {power: 33 uW, area: 0.163 mm2}

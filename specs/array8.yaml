# One side's capacitor array on its own, with a chosen unit.
kind: capacitor-array
process: sky130
resolution: 8
switching: conventional
dac: {topology: binary, capacitor: mom, unit: 2 fF}

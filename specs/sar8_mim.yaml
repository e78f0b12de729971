# The textbook converter: bottom-plate sampling on the foundry's plate capacitors.
process: sky130
resolution: 8
switching: conventional
dac: {topology: binary, capacitor: mim}

# Twelve bits about a bridge, which the compiler trims against the extracted strays.
process: sky130
resolution: 12
switching: conventional
dac: {topology: bridge, msb_bits: 8}
targets: {enob: 11.2}

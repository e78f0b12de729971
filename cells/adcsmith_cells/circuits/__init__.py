"""The schematics: each function gives a sized netlist with its layout constraints."""

"""Checks of a written GDS file: connectivity, design rules, antennas and layout against schematic."""

"""The schematics of the comparators: one module for each topology, and the parts that they share."""

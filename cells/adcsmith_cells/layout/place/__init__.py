"""Placers: transistor rows, standard-cell rows, and floorplans of blocks."""

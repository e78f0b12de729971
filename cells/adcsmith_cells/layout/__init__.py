"""Geometry: device generators, placers, the router, and the export to GDS."""

"""Devices that are clean by construction, with their pins on the routing grid."""

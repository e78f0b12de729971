"""The SAR converter on capacitor arrays."""

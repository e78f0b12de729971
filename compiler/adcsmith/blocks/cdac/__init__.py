"""The capacitor DAC: switching schemes, unit arrays and their switches."""

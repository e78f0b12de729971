"""A SAR converter's capacitor array, built alone."""

"""An amplifier, built alone."""

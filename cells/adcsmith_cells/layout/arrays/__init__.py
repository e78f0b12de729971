"""Unit capacitor arrays, the one thing that is patterned instead of placed and routed."""

"""The SAR controller: RTL derived from the switching scheme, its gates, and what they cost."""

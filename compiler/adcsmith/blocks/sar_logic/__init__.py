"""The SAR controller: RTL derived from the switching scheme, its gates, and their energy and timing."""

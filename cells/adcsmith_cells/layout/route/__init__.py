"""One gridded, negotiated-congestion router for analog blocks, logic and the top level."""

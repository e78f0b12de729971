"""The oldest versions of outside programs that read this kit."""

# The decks use checks that came with that KLayout, and that ngspice is the first to load OSDI 0.4 models.
OLDEST = {"klayout": "0.30", "ngspice": "44"}

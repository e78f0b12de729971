"""IHP's 130 nm BiCMOS process: its 1.2 V devices and its standard cells."""

from pathlib import Path

from adcsmith_cells.process.model import Process
from adcsmith_cells.process.sg13g2.analog import ANALOG
from adcsmith_cells.process.sg13g2.archives import DECK_FILES, PDK
from adcsmith_cells.process.sg13g2.cells import CELL_LIBRARY, LOGIC
from adcsmith_cells.process.sg13g2.decks import DECKS
from adcsmith_cells.process.sg13g2.devices import RECOGNITION
from adcsmith_cells.process.sg13g2.fits import FITS
from adcsmith_cells.process.sg13g2.layers import GRID, LAYERS
from adcsmith_cells.process.sg13g2.primitives import FETS, FRONT_END, MIM, MOM, RESISTOR, SERIES_RESISTOR
from adcsmith_cells.process.sg13g2.rules import ANTENNA_RULES, RULES
from adcsmith_cells.process.sg13g2.shuttles import SHUTTLES
from adcsmith_cells.process.sg13g2.spice import SPICE
from adcsmith_cells.process.sg13g2.stack import STACK
from adcsmith_cells.process.sg13g2.wiring import CUTS, METALS, WIRING

PROCESS = Process(
    name="sg13g2",
    supply_v=1.2,
    grid=GRID,
    layers=LAYERS,
    boundary="prBoundary",
    metals=METALS,
    cuts=CUTS,
    top_level=4,  # TopMetal1 is too coarse to route on, and serves the MiM's top plate alone
    track_pitch=(480, 420),
    front=FRONT_END,
    fets=FETS,
    mim=MIM,
    mom=MOM,
    resistor=RESISTOR,
    series_resistor=SERIES_RESISTOR,
    cells=CELL_LIBRARY,
    archives={"kit": PDK, "decks": DECK_FILES},
    gate_leak_a_per_um2=3.3e-13,
    recognition=RECOGNITION,
    rules=RULES,
    antenna_rules=ANTENNA_RULES,
    stack=STACK,
    wiring=WIRING,
    logic=LOGIC,
    spice=SPICE,
    analog=ANALOG,
    fits=FITS,
    table_folder=Path(__file__).parent / "tables",
    decks=DECKS,
    shuttles=SHUTTLES,
    # The decks use checks that came with that KLayout, and that ngspice is the first to load OSDI 0.4 models.
    oldest_programs={"klayout": "0.30", "ngspice": "44"},
)

"""SkyWater's 130 nm process, 1.8 V devices and the high-density cell library."""

from pathlib import Path

from adcsmith_cells.process.model import Process
from adcsmith_cells.process.sky130.analog import ANALOG
from adcsmith_cells.process.sky130.archives import DECK_FILES, PDK
from adcsmith_cells.process.sky130.cells import CELL_LIBRARY, LOGIC
from adcsmith_cells.process.sky130.decks import DECKS
from adcsmith_cells.process.sky130.devices import RECOGNITION
from adcsmith_cells.process.sky130.fits import FITS
from adcsmith_cells.process.sky130.layers import GRID, LAYERS
from adcsmith_cells.process.sky130.primitives import FETS, FRONT_END, MIM, MOM, RESISTOR, SERIES_RESISTOR
from adcsmith_cells.process.sky130.rules import ANTENNA_RULES, RULES
from adcsmith_cells.process.sky130.shuttles import SHUTTLES
from adcsmith_cells.process.sky130.spice import SPICE
from adcsmith_cells.process.sky130.stack import STACK
from adcsmith_cells.process.sky130.wiring import CUTS, METALS, WIRING

PROCESS = Process(
    name="sky130",
    supply_v=1.8,
    grid=GRID,
    layers=LAYERS,
    boundary="prBoundary",
    metals=METALS,
    cuts=CUTS,
    top_level=4,  # shuttles keep met5 for their own power grid
    track_pitch=(460, 340),
    front=FRONT_END,
    fets=FETS,
    mim=MIM,
    mom=MOM,
    resistor=RESISTOR,
    series_resistor=SERIES_RESISTOR,
    cells=CELL_LIBRARY,
    archives={"kit": PDK, "decks": DECK_FILES},
    gate_leak_a_per_um2=0.0,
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
)

"""The cells that logic is built from. The PDK has no Liberty file, so they are listed here."""

from adcsmith_cells.process.logic import LogicLibrary, logic_cell
from adcsmith_cells.process.model import CellLibrary
from adcsmith_cells.process.sg13g2.archives import PDK
from adcsmith_cells.process.sg13g2.netlists import read_cell

CELL_LIBRARY = CellLibrary(
    prefix="sg13g2_",
    archive=PDK,
    file_pattern="ihp/gds/sg13g2_stdcell",
    height=3780,
    site=480,
    rail_width=440,
    power_pins=("VDD",),
    ground_pins=("VSS",),
    tap=None,
    fills=("fill_8", "fill_4", "fill_2", "fill_1"),
    diode="antennanp",
    diode_pin="A",
    rail_level=0,
    first_track=(0, 0),
    derive=read_cell,
)

# The largest load is the one that the output raises in about 1 ns at the slow corner.
_CELLS = (
    logic_cell("inv_1", "A Y", "!A", 3, 90),
    logic_cell("inv_2", "A Y", "!A", 4, 180),
    logic_cell("inv_4", "A Y", "!A", 6, 360),
    logic_cell("buf_1", "A X", "A", 4, 90),
    logic_cell("buf_2", "A X", "A", 5, 180),
    logic_cell("buf_4", "A X", "A", 8, 360),
    logic_cell("buf_8", "A X", "A", 13, 720),
    logic_cell("buf_16", "A X", "A", 25, 1400),
    logic_cell("nand2_1", "A B Y", "!(A & B)", 4, 85),
    logic_cell("nand3_1", "A B C Y", "!(A & B & C)", 5, 70),
    logic_cell("nor2_1", "A B Y", "!(A | B)", 4, 45),
    logic_cell("nor3_1", "A B C Y", "!(A | B | C)", 5, 30),
    logic_cell("and2_1", "A B X", "A & B", 5, 90),
    logic_cell("or2_1", "A B X", "A | B", 5, 90),
    logic_cell("a21oi_1", "A1 A2 B1 Y", "!(A1 & A2 | B1)", 5, 45),
    logic_cell("o21ai_1", "A1 A2 B1 Y", "!(A1 & B1 | A2 & B1)", 5, 45),
    logic_cell("a22oi_1", "A1 A2 B1 B2 Y", "!(A1 & A2 | B1 & B2)", 6, 45),
    logic_cell("dlygate4sd3_1", "A X", "A", 9, 90),
    logic_cell("dfrbpq_1", "CLK D RESET_B Q", None, 27, 90),
)

LOGIC = LogicLibrary(
    cells={cell.name: cell for cell in _CELLS},
    roles={
        "nor2": "nor2_1",
        "nor3": "nor3_1",
        "or2": "or2_1",
        "and2": "and2_1",
        "aoi22": "a22oi_1",
        "buffer": "buf_1",
        "delay": "dlygate4sd3_1",
    },
    inverters=("inv_1", "inv_2", "inv_4"),
    buffers=("buf_1", "buf_2", "buf_4", "buf_8", "buf_16"),
    # The derived netlists have their junctions as drawn, but no wires: this is the mean on an inner net.
    inner_wire_f_per_terminal=0.12e-15,
)

"""The high-density cells that logic is built from. The PDK has no Liberty file, so they are listed here."""

from adcsmith_cells.process.logic import LogicLibrary, logic_cell
from adcsmith_cells.process.model import CellLibrary
from adcsmith_cells.process.sky130.archives import PDK

CELL_LIBRARY = CellLibrary(
    prefix="sky130_fd_sc_hd__",
    archive=PDK,
    file_pattern="sky130/src/sky130_fd_sc_hd/cells/{family}/{cell}",
    height=2720,
    site=460,
    rail_width=480,
    power_pins=("VPWR", "VPB"),
    ground_pins=("VGND", "VNB"),
    tap="tapvpwrvgnd_1",
    fills=("fill_8", "fill_4", "fill_2", "fill_1"),
    diode="diode_2",
    diode_pin="DIODE",
    rail_level=1,
    first_track=(230, 170),
)

# The largest load is the one that the output raises in 1 to 1.5 ns at the slow corner.
_CELLS = (
    logic_cell("inv_1", "A Y", "!A", 3, 55),
    logic_cell("inv_2", "A Y", "!A", 3, 105),
    logic_cell("inv_4", "A Y", "!A", 5, 190),
    logic_cell("buf_1", "A X", "A", 3, 45),
    logic_cell("buf_2", "A X", "A", 4, 105),
    logic_cell("buf_4", "A X", "A", 6, 190),
    logic_cell("buf_8", "A X", "A", 12, 340),
    logic_cell("buf_16", "A X", "A", 22, 600),
    logic_cell("nand2_1", "A B Y", "!(A & B)", 3, 50),
    logic_cell("nand3_1", "A B C Y", "!(A & B & C)", 4, 45),
    logic_cell("nor2_1", "A B Y", "!(A | B)", 3, 28),
    logic_cell("nor3_1", "A B C Y", "!(A | B | C)", 4, 21),
    logic_cell("and2_0", "A B X", "A & B", 5, 35),
    logic_cell("or2_0", "A B X", "A | B", 5, 35),
    logic_cell("a21oi_1", "A1 A2 B1 Y", "!(A1 & A2 | B1)", 4, 28),
    logic_cell("o21ai_0", "A1 A2 B1 Y", "!(A1 & B1 | A2 & B1)", 4, 18),
    logic_cell("a32oi_1", "A1 A2 A3 B1 B2 Y", "!(A1 & A2 & A3 | B1 & B2)", 7, 28),
    logic_cell("dlygate4sd3_1", "A X", "A", 8, 50),
    logic_cell("dfxtp_1", "CLK D Q", None, 16, 55),
    logic_cell("dfrtp_1", "CLK D RESET_B Q", None, 20, 55),
)

LOGIC = LogicLibrary(
    cells={cell.name: cell for cell in _CELLS},
    roles={
        "nor2": "nor2_1",
        "nor3": "nor3_1",
        "or2": "or2_0",
        "aoi32": "a32oi_1",
        "buffer": "buf_1",
        "delay": "dlygate4sd3_1",
    },
    inverters=("inv_1", "inv_2", "inv_4"),
    buffers=("buf_1", "buf_2", "buf_4", "buf_8", "buf_16"),
    # The PDK's cell netlists have neither junctions nor wires. These are means over a routed controller.
    inner_wire_f_per_terminal=0.31e-15,
    junction_length_um=0.2,
    junction_sides_um=0.58,
)

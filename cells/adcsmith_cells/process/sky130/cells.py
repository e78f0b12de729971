"""The high-density cells that logic is built from. The kit has no Liberty file, so they are listed here."""

from adcsmith_cells.process.logic import LogicCell, LogicLibrary


def _cell(name: str, pins: str, function: str | None, sites: int, max_load_ff: int) -> LogicCell:
    *inputs, output = pins.split()
    return LogicCell(name, tuple(inputs), output, function, sites, max_load_ff * 1e-15)


# The largest load is the one that the output raises in 1 to 1.5 ns at the slow corner.
_CELLS = (
    _cell("inv_1", "A Y", "!A", 3, 55),
    _cell("inv_2", "A Y", "!A", 3, 105),
    _cell("inv_4", "A Y", "!A", 5, 190),
    _cell("buf_1", "A X", "A", 3, 45),
    _cell("buf_2", "A X", "A", 4, 105),
    _cell("buf_4", "A X", "A", 6, 190),
    _cell("buf_8", "A X", "A", 12, 340),
    _cell("buf_16", "A X", "A", 22, 600),
    _cell("nand2_1", "A B Y", "!(A & B)", 3, 50),
    _cell("nand3_1", "A B C Y", "!(A & B & C)", 4, 45),
    _cell("nor2_1", "A B Y", "!(A | B)", 3, 28),
    _cell("nor3_1", "A B C Y", "!(A | B | C)", 4, 21),
    _cell("and2_0", "A B X", "A & B", 5, 35),
    _cell("or2_0", "A B X", "A | B", 5, 35),
    _cell("a21oi_1", "A1 A2 B1 Y", "!(A1 & A2 | B1)", 4, 28),
    _cell("o21ai_0", "A1 A2 B1 Y", "!(A1 & B1 | A2 & B1)", 4, 18),
    _cell("a32oi_1", "A1 A2 A3 B1 B2 Y", "!(A1 & A2 & A3 | B1 & B2)", 7, 28),
    _cell("dlygate4sd3_1", "A X", "A", 8, 50),
    _cell("dfxtp_1", "CLK D Q", None, 16, 55),
    _cell("dfrtp_1", "CLK D RESET_B Q", None, 20, 55),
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
)

# The kit's cell netlists have neither junctions nor wires. These are means over a routed controller: a
# junction's area over the gate's width, its perimeter beyond that width, and the wire on an inner net.
JUNCTION_LENGTH_UM = 0.2
JUNCTION_SIDES_UM = 0.58
INNER_WIRE_F_PER_TERMINAL = 0.31e-15

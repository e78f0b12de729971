"""A follower's slew rate from its large-signal currents, which show a branch that runs out of headroom."""

from dataclasses import replace

from adcsmith.blocks.amplifier.duty import STEP_SHARE, Duty
from adcsmith.blocks.amplifier.estimate import UNSOLVED, Estimate
from adcsmith.blocks.amplifier.sizes import topology_of
from adcsmith.sizing.nodal import Nodal
from adcsmith_cells.process import Process

# Where the output is taken, in steps from the middle: the Gauss points of an edge's 20 to 80 %.
_PLACES = (-0.35, 0.35)
_LAG = 0.95  # ngspice's rate over this static one, the mean of four layouts at twenty corners


def with_stepped_slew(found: Estimate, duty: Duty, process: Process) -> Estimate:
    """The estimate, with its slew rate lowered to what the currents give during the bench's step."""
    if (net := topology_of(duty).slewing_net) is None:
        return found
    nodal, around = found.nodal, found.nodal.around
    middle_v, step_v = around.volts["vinp"], around.volts["vdd"] * STEP_SHARE
    farads = found.sized.capacitor_f + (around.farads["vout", "vss"] if net == "vout" else 0.0)

    def seconds_per_v(way: int, place: float) -> float:
        held = {**around.volts, net: nodal.volts[net], "vinp": middle_v + way * step_v}
        held |= dict.fromkeys(("vinn", "vout"), middle_v + place * step_v)
        stepped = Nodal(found.sized.circuit, replace(around, volts=held, follows={}), process, nodal.volts)
        return farads / max(abs(stepped.current_from(net)), 1e-30)

    try:
        slowest = max(sum(seconds_per_v(way, place) for place in _PLACES) for way in (1, -1)) / len(_PLACES)
    except UNSOLVED:
        return found
    rate = min(_LAG / slowest, found.figures["slew_rate_v_per_s"])
    return replace(found, figures=found.figures | {"slew_rate_v_per_s": rate})

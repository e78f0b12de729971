"""Errors at the comparator for lack of time: incomplete settling, kickback, sag and late decisions."""

from collections.abc import Mapping

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import Dac, Rail
from adcsmith.kinds.sar.model import drive
from adcsmith.kinds.sar.model.devices import Devices
from adcsmith.model.network import Network
from adcsmith.model.prediction import Floats
from adcsmith.model.search import depths

Pads = Mapping[str, tuple[float, float]]
_REFERENCES = (Rail.HIGH, Rail.MID, Rail.LOW)
_LEAST_F, _LEAST_SHARE = 1e-18, 1e-12  # against a division by zero


def dynamic_errors(dac: Dac, network: Network, steps: Floats, devices: Devices) -> Floats:
    """Volts on each floating net at each node of the search: [net, node]. `steps` is [node, driven net]."""
    depth, count = depths(dac.steps), len(network.floating)
    nodes, transfer, maxwell = np.arange(len(depth)), network.transfer()[0], network.maxwell[0]
    errors = np.zeros((count, len(nodes)))
    amplifying_s = np.broadcast_to(devices.amplifying_s, dac.steps)[depth]
    # The capacitance that each comparator input presents to a fast kickback.
    offered_f = np.outer(1 / np.diag(network.elastance()[0])[:2], np.ones(len(nodes)))
    for plate in dac.plates if devices.plate_tau_s else ():
        if not plate.switched:
            continue
        column, top = network.driven.index(plate.bottom), network.floating.index(plate.top)
        tau_s = sum(
            drive.on_rail(plate, rail, dac.steps) * devices.plate_tau_s[plate.bottom, rail]
            for rail in plate.rails
            if rail is not Rail.INPUT
        )
        moved = np.where(nodes > 1, steps[:, column] - steps[nodes // 2, column], 0.0)
        errors -= np.outer(transfer[:, column], moved * np.exp(-devices.settle_s / tau_s))
        if top < len(offered_f):
            # Until its switch has settled it, a plate follows the top plate, held only by its strays.
            riding = -np.expm1(-amplifying_s / tau_s) * tau_s / amplifying_s
            offered_f[top] -= (
                riding * maxwell[top, count + column] ** 2 / maxwell[count + column, count + column]
            )
    errors[:2] += np.broadcast_to(devices.kick_c, dac.steps)[depth] / offered_f
    return errors


def sag_errors(dac: Dac, network: Network, steps: Floats, pads: Pads, settle_s: float) -> Floats:
    """The errors from references behind a pad, as `dynamic_errors` gives them.

    The charge that a move draws from a reference makes it sag, with every plate on it.
    """
    count, nodes = len(network.floating), np.arange(len(steps))
    errors = np.zeros((count, len(nodes)))
    for rail in (rail for rail in Rail if rail in pads):
        charges, (ohms, pad_f) = network.charges(steps)[0], pads[rail]
        charges[0] = 0  # the first decision's parent stands for the sampling instant
        on = np.zeros(steps.shape)
        for plate in (plate for plate in dac.plates if plate.switched and rail in plate.rails):
            on[:, network.driven.index(plate.bottom)] = drive.on_rail(plate, rail, dac.steps)
        held_f = pad_f + on @ np.diag(network.maxwell[0])[count:]
        drawn = np.sum((charges - charges[nodes // 2]) * on, axis=1)
        errors -= network.transfer()[0] @ on.T * drawn / held_f * np.exp(-settle_s / (ohms * held_f))
    return errors


def reference_errors(dac: Dac, network: Network, steps: Floats, devices: Devices) -> Floats:
    """The errors from the user's reference network, as `dynamic_errors` gives them.

    Unlike behind a pad, a sag may outlast its decision, and even its conversion. The conversions before are
    taken to be average ones.
    """
    count, nodes = len(network.floating), np.arange(len(steps))
    errors = np.zeros((count, len(nodes)))
    if (source := devices.reference) is None:
        return errors
    plates = [plate for plate in dac.plates if plate.switched]
    columns = np.array([network.driven.index(plate.bottom) for plate in plates])
    maxwell, transfer = network.maxwell[0][:, count + columns], network.transfer()[0]
    charges = steps @ (transfer.T @ maxwell[:count] + maxwell[count:])
    charges[0] = 0  # the first decision's parent stands for the sampling instant
    own_f, transfer = np.diag(maxwell[count + columns]), transfer[:, columns]
    for rail in (rail for rail in _REFERENCES if any(rail in plate.rails for plate in plates)):
        on = np.column_stack([drive.on_rail(plate, rail, dac.steps) for plate in plates]).astype(float)
        on[0] = [plate.sampling is rail for plate in plates]
        held_f = source.farads + on @ own_f + _LEAST_F
        tau_s, last = source.ohms * held_f, nodes[len(nodes) // 2 :]
        jumps_v = np.sum((charges - charges[nodes // 2]) * on, axis=1) / held_f
        kept = np.exp(-source.step_s / tau_s)
        # The sag just after each move, and the share of that at the sampling instant which is left by then.
        sag_v, left = np.zeros(len(nodes)), np.ones(len(nodes))
        for level in (nodes[2**depth : 2 ** (depth + 1)] for depth in range(dac.steps)):
            before = kept[level // 2] if level[0] > 1 else 1.0
            sag_v[level], left[level] = sag_v[level // 2] * before + jumps_v[level], left[level // 2] * before
        resting = np.exp(-max(source.cycle_s - dac.steps * source.step_s, 0.0) / tau_s[0])
        reset_v = np.mean(sag_v[last] * kept[last] - charges[last] @ on[0] / held_f[0])
        start_v = reset_v * resting / max(1 - resting * np.mean(left[last] * kept[last]), _LEAST_SHARE)
        deciding_v = (sag_v + start_v * left) * np.exp(-devices.settle_s / tau_s)
        errors -= transfer @ on.T * deciding_v - np.outer(transfer @ on[0], np.full(len(nodes), start_v))
    return errors


def late_errors(dac: Dac, devices: Devices) -> Floats:
    """Each node's shift at the comparator, by which a late decision repeats the one before."""
    nodes = np.arange(2**dac.steps)
    unresolved_v = np.broadcast_to(devices.unresolved_v, dac.steps)[depths(dac.steps)]
    return np.asarray(np.where((nodes > 1) & (nodes % 2 == 1), -unresolved_v, unresolved_v))

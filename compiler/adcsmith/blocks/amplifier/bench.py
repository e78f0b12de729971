"""An amplifier's figures from ngspice, measured at its pins."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from adcsmith.blocks.amplifier.duty import STEP_SHARE, Duty, response_figures
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.model.response import Response
from adcsmith.simulation.bench_user import stand_alone
from adcsmith.simulation.mismatch import run_dies, with_mismatch
from adcsmith.simulation.ngspice import Waveforms, run_ngspice
from adcsmith.sizing.nodal import Phasors
from adcsmith_cells.process.model import Process

DIES = 100
TIME_LIMIT_S = 120.0
_SWEEP = "dec 10 1e-3 1e10"
_STEEPEST = 10  # the ratio of two neighbouring points of a sweep


def options(process: Process) -> str:
    """The solver options for an amplifier's benches.

    ngspice keeps one pivot order for a sweep, and its default pivots lose precision over so many decades.
    """
    amperes = process.spice.least_current_a
    return f".options gmin=1e-15 abstol={amperes:g} reltol=1e-4 vntol=1e-7 method=gear itl1=500 pivrel=0.5"


def credible(gain: Phasors) -> Phasors:
    """Return `gain`, or raise `ToolError` if it jumps or never falls to one.

    A solver that has lost its precision reports no error, and its noise would meet any bandwidth.
    """
    size = np.maximum(np.abs(gain), 1.0)
    if size[-1] != 1 or not np.all(np.abs(np.diff(np.log(size))) < np.log(_STEEPEST)):
        raise ToolError("ngspice gave a response that jumps or never falls to one, so its result is void.")
    return gain


@dataclass(frozen=True)
class OtaBench:
    """A bench for the subcircuit `top` in `netlist`. `controls` are the levels of its tuning pins."""

    netlist: str
    top: str
    pins: tuple[str, ...]
    bias_a: float
    controls: Mapping[str, bool]
    duty: Duty
    process: Process
    corner: Corner = TYPICAL

    @property
    def supply_v(self) -> float:
        return self.duty.supply_v * self.corner.supply_share

    def measure(self, slew_guess: float) -> tuple[dict[str, float], Response]:
        drives = {"difference": (0.5, -0.5, 0), "common": (1, 1, 0), "supply": (0, 0, 1)}
        copies = [line for tag, drive in drives.items() for line in self._open_loop(tag, *drive)]
        waves = self._run([*copies, f".ac {_SWEEP}"])
        noisy = self._run([*self._open_loop("noise", 1, 0, 0), f".noise v(vout_noise) vp_noise {_SWEEP}"])
        hertz, (gain, common, supply) = (
            waves["frequency"].real,
            (waves[f"vout_{tag}"].astype(complex) for tag in drives),
        )
        noise = np.interp(hertz, noisy["frequency"], noisy["onoise_spectrum"]) / np.abs(gain)
        response = Response(hertz, credible(gain), noise)
        figures = response_figures(response, self.duty, common, supply)
        return figures | self._stepped(slew_guess, figures["bandwidth_hz"]), response

    def offset_sigma_v(self, seed: int) -> float:
        """The sigma of the offset over many followers, each with the PDK's mismatch."""
        count = min(DIES, self.process.spice.dies_at_once)
        batches = DIES // count
        copies = [line for die in range(count) for line in self._follower(str(die), f"{self.supply_v / 2}")]
        decks = [
            "\n".join(
                [with_mismatch(self.netlist, self.process, each), *copies, options(self.process), ".op"]
            )
            for each in range(seed * batches, (seed + 1) * batches)
        ]
        runs = run_dies(decks, self.process, TIME_LIMIT_S)
        return float(np.std([waves[f"vout_{die}"][0] for waves in runs for die in range(count)], ddof=1))

    def for_user(self) -> str:
        deck = "\n".join(
            [self.netlist, *self._open_loop("ota", 0.5, -0.5, 0), options(self.process), f".ac {_SWEEP}"]
        )
        printing = [
            "let margin = 180 + cph(v(vout_ota)) * 180 / pi",
            "let gain = db(v(vout_ota))",
            "meas ac gain_db find gain at=0.002",
            "meas ac bandwidth_hz when gain=0 fall=last",
            "meas ac phase_margin_deg find margin when gain=0 fall=last",
        ]
        return stand_alone(
            f"{self.top}: open-loop response of the extracted netlist", deck, printing, self.process
        )

    def _stepped(self, slew_guess: float, bandwidth_hz: float) -> dict[str, float]:
        """The slew rate, offset and power of a follower at rest, then stepped down, up and down.

        The slew rate is the slower edge's, from 20 to 80 %.
        """
        middle_v, step_v = self.supply_v / 2, self.supply_v * STEP_SHARE
        wait_s = 16 * step_v / slew_guess + 3 / max(bandwidth_hz, 1.0)
        levels = (middle_v, middle_v - step_v, middle_v + step_v, middle_v - step_v)
        points = " ".join(
            f"{(n + part) * wait_s:.9g} {volts}"
            for n, volts in enumerate(levels)
            for part in (1e-4 * bool(n), 1)
        )
        waves = self._run(
            [*self._follower("step", f"pwl({points})"), f".tran {wait_s / 400:.6g} {4 * wait_s:.9g}"]
        )
        rates = []
        for rising, start_s in ((True, 2 * wait_s), (False, 3 * wait_s)):
            passes = [
                waves.crossings("vout_step", middle_v + share * step_v, rising) for share in (-0.6, 0.6)
            ]
            times = [float(each[each > start_s][0]) for each in passes if np.any(each > start_s)]
            rates.append(1.2 * step_v / abs(times[1] - times[0]) if len(times) == 2 else 0.0)
        return {
            "slew_rate_v_per_s": min(rates),
            "offset_v": float(waves["vout_step"][0]) - middle_v,
            "power_w": -float(waves["i(vdd_step)"][0]) * self.supply_v,
        }

    def _amplifier(self, tag: str, minus: str, supply_ac: float = 0.0) -> list[str]:
        nodes = {"vss": "0", "vinn": minus} | {
            pin: f"vdd_{tag}" if on else "0" for pin, on in self.controls.items()
        }
        pins = " ".join(nodes.get(pin, re.sub(r"\W", "", f"{pin}_{tag}")) for pin in self.pins)
        return [
            f"X{tag} {pins} {self.top}",
            f"Vdd_{tag} vdd_{tag} 0 dc {self.supply_v} ac {supply_ac}",
            f"Ibias_{tag} vdd_{tag} ibias_{tag} {self.bias_a:.6g}",
            f"Cload_{tag} vout_{tag} 0 {self.duty.load_f:.6g}",
        ]

    def _follower(self, tag: str, source: str) -> list[str]:
        return [*self._amplifier(tag, f"vout_{tag}"), f"Vp_{tag} vinp_{tag} 0 {source}"]

    def _open_loop(self, tag: str, plus: float, minus: float, supply: float) -> list[str]:
        """Deck lines for an amplifier whose loop is closed at DC and open in the AC analysis."""
        return [
            *self._amplifier(tag, f"vinn_{tag}", supply),
            f"Vp_{tag} vinp_{tag} 0 dc {self.supply_v / 2} ac {plus}",
            f"Vn_{tag} vinn_{tag} slow_{tag} dc 0 ac {minus}",
            f"Eback_{tag} back_{tag} 0 vout_{tag} 0 1",
            f"Rback_{tag} back_{tag} slow_{tag} 1 ac=1e12 noisy=0",
            f"Rhold_{tag} slow_{tag} 0 1e12 ac=1 noisy=0",
        ]

    def _run(self, lines: list[str]) -> Waveforms:
        deck, corner = "\n".join([self.netlist, options(self.process), *lines]), self.corner
        return run_ngspice(
            deck, self.process, corner=corner.process, celsius=corner.celsius, timeout_s=TIME_LIMIT_S
        )

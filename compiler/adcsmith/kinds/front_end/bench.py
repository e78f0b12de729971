"""The biopotential amplifier's figures from ngspice, measured at its pins."""

import re
from dataclasses import dataclass, replace

import numpy as np

from adcsmith.blocks.amplifier.bench import TIME_LIMIT_S, credible, options
from adcsmith.blocks.amplifier.coupled import SWING, band_figures, limited_tune_a
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.kinds.front_end.sizing import WIDEST_CODE
from adcsmith.model.response import Response, decibels
from adcsmith.simulation.bench_user import stand_alone
from adcsmith.simulation.ngspice import Waveforms, run_ngspice
from adcsmith_cells.process.model import Process

MAINS_HZ, TONE_HZ = 50.0, 20.0
_SWEEP = "dec 10 1e-4 1e7"
_HARMONICS, _POINTS = 7, 256


@dataclass(frozen=True)
class FrontEndBench:
    """The amplifier's bench, with any oscillator stopped. ngspice puts `gmin` across every junction."""

    netlist: str
    top: str
    pins: tuple[str, ...]
    supply_v: float
    bias_a: float
    tune_a: float
    load_f: float
    gain_code: int
    process: Process
    tune_code: int = WIDEST_CODE
    gmin: float = 1e-17
    corner: Corner = TYPICAL

    def measure(self) -> tuple[dict[str, float], Response]:
        drives = {
            "difference": ("ac 0.5", "ac -0.5", 0),
            "common": ("ac 1", "ac 1", 0),
            "supply": ("", "", 1),
        }
        waves = self._run(
            [*(line for tag, drive in drives.items() for line in self._copy(tag, *drive)), f".ac {_SWEEP}"]
        )
        noisy = self._run([*self._copy("noise", "ac 1", ""), f".noise v(vout_noise) vp_noise {_SWEEP}"])
        rest = self._run([*self._copy("rest", "", ""), ".op"])
        hertz, gain = waves["frequency"].real, credible(waves["vout_difference"].astype(complex))
        response = Response(
            hertz, gain, np.interp(hertz, noisy["frequency"], noisy["onoise_spectrum"]) / np.abs(gain)
        )
        amperes, supply_v = -float(rest["i(vdd_rest)"][0]), self.supply_v * self.corner.supply_share
        rejections = {
            f"{name}_db": decibels(response.at(np.abs(gain / waves[f"vout_{tag}"]), MAINS_HZ))
            for name, tag in (("cmrr", "common"), ("psrr", "supply"))
        }
        resting = {
            "output_offset_v": float(rest["vout_rest"][0]) - supply_v / 2,
            "power_w": amperes * supply_v,
        }
        return band_figures(response, amperes) | rejections | resting, response

    def band(self) -> dict[str, float]:
        """The gain and the two corner frequencies alone."""
        waves = self._run([*self._copy("band", "ac 0.5", "ac -0.5"), f".ac {_SWEEP}"])
        hertz, gain = waves["frequency"].real, credible(waves["vout_band"].astype(complex))
        figures = band_figures(Response(hertz, gain, np.ones(len(hertz))), 1.0)
        return {key: figures[key] for key in ("gain_db", "high_pass_hz", "low_pass_hz")}

    def tuned_to(self, high_pass_hz: float, low_pass_hz: float) -> "FrontEndBench":
        """The bench with `itune` and `ibias` set for those corners, which scale roughly with them."""
        bench = self
        for _ in range(4):
            band = bench.band()
            tune_a = limited_tune_a(bench.tune_a * high_pass_hz / band["high_pass_hz"])
            bias_a = bench.bias_a * low_pass_hz / band["low_pass_hz"]
            bench = replace(bench, tune_a=float(f"{tune_a:.3g}"), bias_a=float(f"{bias_a:.3g}"))
        return bench

    def distortion(self, gain_db: float) -> float:
        """The harmonics' share of a tone that swings the output by `SWING` of the supply each way."""
        volts = SWING * self.supply_v / 10 ** (gain_db / 20) / 2
        plus, minus = (f"sin(0 {sign * volts:.6g} {TONE_HZ})" for sign in (1, -1))
        step_s = 1 / TONE_HZ / _POINTS
        waves = self._run(
            [*self._copy("tone", plus, minus), f".tran {step_s:.6g} {3 / TONE_HZ} 0 {step_s:.6g}"]
        )
        period = np.interp(np.linspace(2, 3, _POINTS + 1) / TONE_HZ, waves["time"], waves["vout_tone"])
        # The lower corner is far from settled, so remove its drift.
        spectrum = np.abs(np.fft.rfft((period - np.linspace(period[0], period[-1], len(period)))[:-1]))
        return float(np.linalg.norm(spectrum[2 : _HARMONICS + 1]) / spectrum[1])

    def for_user(self) -> str:
        deck = "\n".join([self._head(), *self._copy("chain", "ac 0.5", "ac -0.5"), f".ac {_SWEEP}"])
        printing = ["let gain = db(v(vout_chain))", "meas ac gain_db max gain", "let corner = gain_db - 3.01"]
        printing += [
            f"meas ac {name}_pass_hz when gain=corner {edge}=1"
            for name, edge in (("high", "rise"), ("low", "fall"))
        ]
        return stand_alone(f"{self.top}: response of the extracted netlist", deck, printing, self.process)

    def _copy(self, tag: str, plus: str, minus: str, supply_ac: float = 0.0) -> list[str]:
        supply_v, codes = (
            self.supply_v * self.corner.supply_share,
            {"gain": self.gain_code, "tune": self.tune_code},
        )

        def node(pin: str) -> str:
            if bit := re.fullmatch(r"(gain|tune)\[(\d)\]", pin):
                return f"vdd_{tag}" if codes[bit[1]] >> int(bit[2]) & 1 else "0"
            return "0" if pin in ("vss", "en") else f"{pin}_{tag}"

        return [
            f"X{tag} {' '.join(map(node, self.pins))} {self.top}",
            f"Vdd_{tag} vdd_{tag} 0 dc {supply_v} ac {supply_ac}",
            f"Vcm_{tag} vcm_{tag} 0 {supply_v / 2}",
            f"Vp_{tag} vinp_{tag} 0 dc 0 {plus}",
            f"Vn_{tag} vinn_{tag} 0 dc 0 {minus}",
            f"Ibias_{tag} vdd_{tag} ibias_{tag} {self.bias_a:.6g}",
            f"Itune_{tag} vdd_{tag} itune_{tag} {self.tune_a:.6g}",
            f"Cload_{tag} vout_{tag} 0 {self.load_f:.6g}",
        ]

    def _head(self) -> str:
        return f"{self.netlist}\n{options(self.process)}\n.options gmin={self.gmin:g}"

    def _run(self, lines: list[str]) -> Waveforms:
        deck, corner = "\n".join([self._head(), *lines]), self.corner
        return run_ngspice(
            deck, self.process, corner=corner.process, celsius=corner.celsius, timeout_s=TIME_LIMIT_S
        )

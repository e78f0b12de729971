"""`adcsmith simulate`: the same signal from every format, real ECG, and what can be wrong with a file."""

import json
import shutil

import edfio
import numpy as np
import pytest
import soundfile
import wfdb

import adcsmith
from adcsmith.cli import main
from support.recordings import ADAPTIVE_ECG, record
from support.specs import spec

SPEC = spec(8, "merged", sample_rate="1 kS/s")
TIMES = np.arange(1000) / 500
MILLIVOLTS = 0.9 * np.sin(2 * np.pi * 5 * TIMES)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    adcsmith.build(spec(6, "merged", input="single-ended", sample_rate="500 kS/s"), folder)
    return folder


def table(path, header, row, encoding="utf-8"):
    path.write_text(header + "".join(row(t, v) for t, v in zip(TIMES, MILLIVOLTS, strict=True)), encoding)
    return path


def as_wfdb(folder):
    signals = np.column_stack([-MILLIVOLTS, MILLIVOLTS])
    wfdb.wrsamp("r", 500, ["mV"] * 2, ["I", "ecg"], signals, fmt=["16"] * 2, write_dir=str(folder))
    return folder / "r.hea", "ECG", 1000


def as_edf(folder):
    signal = edfio.EdfSignal(1000 * MILLIVOLTS, 500, label="ecg", physical_dimension="uV")
    edfio.Edf([edfio.EdfSignal(np.arange(20.0), 10, label="other"), signal]).write(folder / "r.edf")
    return folder / "r.edf", "ecg", 1000


def as_wav(folder):
    soundfile.write(folder / "r.wav", np.column_stack([-MILLIVOLTS, MILLIVOLTS]), 500, "PCM_24")
    return folder / "r.wav", "right", 1


def as_csv(folder):
    return table(folder / "r.csv", "# a comment\ntime,ecg (mV)\n", lambda t, v: f"{t},{v}\n"), None, 1000


def as_bare_csv(folder):
    return table(folder / "r.csv", "", lambda t, v: f"{t}\t{v}\n"), None, 1


def as_spreadsheet(folder):
    def row(time, value):
        return f"{1000 * time:.1f};7;{value:.6f}\r\n".replace(".", ",")

    return table(folder / "r.csv", '"Time [ms]";x;"ecg_mV"\r\n', row, "utf-16"), "2", 1000


@pytest.mark.parametrize("write", [as_wfdb, as_edf, as_wav, as_csv, as_bare_csv, as_spreadsheet])
def test_every_format_gives_the_codes_of_the_closed_form(write, tmp_path):
    path, channel, gain = write(tmp_path)
    report = adcsmith.simulate(SPEC, path, tmp_path / "out", channel=channel, gain=gain, ideal=True)
    rows = np.genfromtxt(tmp_path / "out/codes.csv", delimiter=",", names=True)
    exact = 128 + 0.9 * np.sin(2 * np.pi * 5 * np.arange(2000) / 1000) / 1.8 * 128
    assert np.abs(rows["code"] + 0.5 - exact)[20:-20].max() < 0.51
    assert rows["time_s"][1] == 0.001
    assert (report["samples"], report["error_percent"], report["notes"]) == (2000, 0, [])
    assert report["peak_error_percent"] == pytest.approx(50 / 256, abs=0.002)
    assert report["energy_j"] == pytest.approx(rows["energy_j"].sum(), rel=1e-3, abs=0)
    assert (tmp_path / "out/signal.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ADAPTIVE_ECG)
def test_adaptive_switching_on_real_ecg(name, tmp_path):
    design = spec(10, "adaptive", sample_rate="1 kS/s")
    report = adcsmith.simulate(
        design, record(f"ecg/{name}"), tmp_path, channel="MLII", seconds=20, gain=720, ideal=True
    )
    reduced, wrong, peak = ADAPTIVE_ECG[name]
    assert report["reduced_percent"] == pytest.approx(reduced, abs=1.5)
    assert report["error_percent"] == pytest.approx(wrong, abs=0.2)
    # The peak is one sample on the steepest slope, which the resampler moves.
    assert report["peak_error_percent"] == pytest.approx(peak, abs=0.6)


def test_the_missing_end_of_a_real_record_is_reported(tmp_path):
    design = spec(8, "merged", sample_rate=125, timing="asynchronous")
    report = adcsmith.simulate(design, record("respiration/03700181"), tmp_path, channel="RESP", gain=1000)
    assert report["samples"] == 75000
    assert any("4 missing samples" in note for note in report["notes"])


def test_a_build_s_energy_on_random_inputs_is_that_of_its_report(built, tmp_path):
    stored = json.loads((built / "report.json").read_text())
    low, high = stored["interface"]["input_range_v"]
    np.savetxt(tmp_path / "r.csv", np.random.default_rng(1).uniform(low, high, 5000) - 0.9)
    report = adcsmith.simulate(built, tmp_path / "r.csv", tmp_path / "out")
    assert report["model"] == "extracted"
    assert report["energy_per_conversion_j"] == pytest.approx(stored["energy_j"]["total"], rel=0.02, abs=0)
    assert report["rms_error_lsb"] == pytest.approx(12**-0.5, rel=0.05)


def test_clipping_is_named_with_a_gain_that_fits(built, tmp_path):
    np.savetxt(tmp_path / "r.csv", np.linspace(0, 3.3, 100))
    report = adcsmith.simulate(built, tmp_path / "r.csv", tmp_path / "out")
    assert report["clipped_percent"] > 50
    *_, gain, _, offset, _, _, _ = next(note for note in report["notes"] if "clipped" in note).split()
    again = adcsmith.simulate(
        built, tmp_path / "r.csv", tmp_path / "out", gain=float(gain), offset=float(offset)
    )
    assert again["clipped_percent"] == 0


@pytest.mark.parametrize(
    ("name", "text", "options", "remedy"),
    [
        ("r.csv", "t,ecg\n0,1\n1,2\n", ["--channel", "ekg"], "did you mean 'ecg'"),
        ("r.csv", "t,v\n0,1\n1e-3,one\n", [], "r.csv:3: 'one' is not a number"),
        ("r.csv", "t,v\n0,1\n1\n", [], "r.csv:3: 1 columns"),
        ("r.csv", "t,v\n0,0\n1,0\n2,0\n3,0\n9,0\n", [], "r.csv:6: time jumps"),
        ("r.csv", "t,v\n0,0\n0,0\n", [], "does not advance"),
        ("r.csv", "v\n0\n" + "nan\n" * 11, [], "has a gap"),
        ("r.csv", "v\n", [], "no samples"),
        ("r.csv", "", [], "is empty"),
        ("r.csv", "0\n" * 1000, ["--rate", "5"], "Give --seconds"),
        ("r.csv", "0\n", ["--seconds", "-1"], "above zero"),
        ("r.csv", "0\n", ["--engine", "spectre"], "model or spice"),
        ("r.edf", "not a recording", [], "cannot be read"),
        ("r.wav", "not a recording", [], "cannot be read"),
        ("r.hea", "r 1 360 1000\nr.dat 16 200 11 0 0 0 0 I\n", ["--seconds", "1"], "cannot be read"),
        ("r.mp3", "", [], "no known kind"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(built, tmp_path, capsys, name, text, options, remedy):
    (tmp_path / name).write_text(text)
    assert (
        main(["simulate", str(built), "--input", str(tmp_path / name), "-o", str(tmp_path / "out"), *options])
        == 2
    )
    assert remedy in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_build_is_neither_overwritten_nor_guessed_at(built, tmp_path):
    (tmp_path / "r.csv").write_text("0\n")
    with pytest.raises(adcsmith.InputError, match="holds a build"):
        adcsmith.simulate(built, tmp_path / "r.csv", built)
    with pytest.raises(adcsmith.InputError, match=r"report\.json is missing"):
        adcsmith.simulate(tmp_path, tmp_path / "r.csv", tmp_path / "out")


@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not on the PATH")
def test_a_few_samples_go_through_ngspice(built, tmp_path, capsys):
    (tmp_path / "r.csv").write_text("0.41\n-0.3\n")
    arguments = [
        "simulate",
        str(built),
        "--input",
        str(tmp_path / "r.csv"),
        "-o",
        str(tmp_path / "out"),
        "--json",
    ]
    energies = []
    for engine in ("model", "spice"):
        assert main([*arguments, "--engine", engine]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["peak_error_percent"] < 100 / 64
        energies.append(report["energy_j"])
    assert energies[0] == pytest.approx(energies[1], rel=0.25, abs=0)

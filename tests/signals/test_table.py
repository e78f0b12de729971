"""Text tables as spreadsheets, instruments and people write them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adcsmith.core.errors import InputError
from adcsmith.signals.formats import open_recording
from adcsmith.signals.recording import VOLTS

ROWS = "0.000,1500.5\n0.002,-20.25\n0.004,980\n0.006,1020\n"
CLEAN = "time (s),ecg (µV)\n" + ROWS
MICROVOLTS = [1500.5, -20.25, 980, 1020]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(folder, content, channel=None):
    path = folder / "my signal (2).CSV"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    recording = open_recording(path, channel)
    values = np.concatenate(list(recording.blocks()))
    assert len(values) == recording.length
    return recording.rate_hz, list(values * VOLTS.get(recording.unit.lower(), 1))


def timed(*times):
    return "".join(f"{time},{value}\n" for time, value in zip(times, MICROVOLTS, strict=True))


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


SAME = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1251")
    },
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "mac": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "greek mu": CLEAN.replace("µ", "μ"),
    "spaces": CLEAN.replace(",", " , "),
    "quotes": each_line(CLEAN, lambda line: '"' + line.replace(",", '", "') + '"'),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": each_line(CLEAN, lambda line: "  " + line.replace(",", "   ")),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1500", "1.500").replace("1020", "1.020"),
    "thousands spaces": GERMAN.replace("1500", "1\u00a0500").replace("1020", "1\u202f020"),
    "thousands commas": CLEAN.replace("1500.5", '"1,500.5"').replace("1020", '"1,020"'),
    "typeset": CLEAN.replace("-", "−").replace("0.002", "０．００２").replace("(µV)", "（µV）"),
    "title rows": "Bench 3; a report,\n,\n" + CLEAN,
    "an instrument's preamble": "Model,DSO\nTime,10:00:00 AM\nInterval,0.002\nPoints,4\nUnit,V\n\n" + CLEAN,
    "told separator": "sep=;\n" + GERMAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("\n", "\n,\n\n") + ",\n",
    "empty last column": each_line(CLEAN, lambda line: line + ","),
    "units row": "time,ecg\n(s),(µV)\n" + ROWS,
    "units row with a dash": CLEAN.replace("\n", "\ns,-\n", 1),
    "oscilloscope": "x-axis,1\nsecond,microvolt\n" + ROWS,
    "numpy header": "# time,ecg_uV\n" + ROWS,
    "another language": "Zeit [s],EKG in µV\n" + ROWS,
    "time last": each_line(CLEAN, lambda line: ",".join(reversed(line.split(",")))),
    "index": ",time,ecg/uV\n" + "".join(f"{n},{line}\n" for n, line in enumerate(ROWS.splitlines())),
    "text column": each_line(CLEAN, lambda line: "rest," + line),
    "microseconds": "t (µs),ecg (uV)\n" + timed(0, 2000, 4000, 6000),
    "clock": "'Elapsed time','ecg'\n'hh:mm:ss.mmm','uV'\n"
    + timed("'0:59.996'", "'0:59.998'", "'1:00.000'", "'1:00.002'"),
    "dates": "timestamp,ecg_uV\n" + timed(*(f"2024-03-31T02:30:00.00{n}Z" for n in (0, 2, 4, 6))),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_signal_however_it_is_saved(tmp_path, name):
    rate_hz, volts = read(tmp_path, SAME[name])
    assert rate_hz == pytest.approx(500, rel=1e-4)
    assert volts == pytest.approx([value * 1e-6 for value in MICROVOLTS], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "channel", "rate_hz", "values"),
    [
        ("A report,\n,\n" + ROWS + ",\n", None, 500, MICROVOLTS),
        ("sep=,\n" + ROWS, None, 500, MICROVOLTS),
        ("ecg\n0,5\n-1,25\n0,125\n", None, None, [0.5, -1.25, 0.125]),
        ("0,5\n1\n0,125\n", None, None, [0.5, 1, 0.125]),
        ("0,512\n1,530\n2,498\n", None, 1, [512, 530, 498]),
        ("512,480\n500,490\n", "2", None, [480, 490]),
        ("a;b\n1,234;5\n1,250;6\n", "a", None, [1.234, 1.25]),
        ("A report\n\nmV\n5\n#N/A\n7\n", None, None, [0.005, np.nan, 0.007]),
        ("t, v\n1, 500\n2, 250\n", None, 1, [500, 250]),
        ("v\n-\n1\n2\n", None, None, [1, 2]),
        ("v\nnan\n1\n", None, None, [np.nan, 1]),
        ("t,a,b\n0,,1\n1,2,3\n2,4,5\n", None, 1, [np.nan, 2, 4]),
        ("t,a_mV,b_mV\n0,1,2\n1,3,4\n", "B", 1, [0.002, 0.004]),
        ("time v(in) v(out)\n0 1 2\n1 3 4\n", "v(out)", 1, [2, 4]),
        ("vin,vout\n0,5\n1,3\n2,4\n", "vin", None, [0, 1, 2]),
    ],
)
def test_other_shapes_of_table(tmp_path, text, channel, rate_hz, values):
    assert read(tmp_path, text, channel) == (rate_hz, pytest.approx(values, nan_ok=True))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,98\n0,92\n0,83\n", "two columns, or one with a decimal comma"),
        ("t;v\n0;980\n1;1.020\n", ":3: '1.020' is ambiguous"),
        ('t,v\n0,980\n1,"1,020"\n', ":3: '1,020' is ambiguous"),
        ("t;v\n0;0,5\n1;0.25\n", ":3: '0.25' is not a number. The other rows have ','"),
        (CLEAN.replace(".", ","), "4 columns, not 2"),
        ("t,v\n0,1.5 mV\n1,2.5 mV\n", "Put the unit in the title"),
        ("v\n1.5 mV\n2.5 mV\n", "Put the unit in the title"),
        ("about " + ROWS, ":1: 'about 0.000' is not a number"),
        ("v\nabout 1.5\n2.5\n", ":2: 'about 1.5' is not a number"),
        ("t,v\nx,1\n1,2\n2,3\n", ":2: 'x' is not a number"),
        (ROWS.replace("0.000", "#REF!"), ":1: '#REF!' is no time"),
        ("Zeit,EKG\n" + ROWS, "'Zeit', only rises"),
        ("time,v\n" + timed(*(f"01/02/2024 10:00:0{n}" for n in range(4))), "like 2024-01-31"),
        ("timestamp,v\n" + timed(*(1700000000000 + n for n in range(4))), "'time (ms)'"),
        (CLEAN.encode("cp437"), "garbled"),
        (CLEAN.replace("µ", "μ").encode("shift_jis"), "garbled"),
        (CLEAN.replace("µ", "?"), "garbled"),
        (b"PK\3\4\24\0\0\0", "not text"),
        ("0.5," * 30_000, "on each line"),
        ("words\n" * 2000, "no numbers in its first 1,000 lines"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_ambiguous_or_spoilt_is_named(tmp_path, content, message):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, content)
    assert message in str(refusal.value)


def test_a_name_that_two_channels_share_is_refused(tmp_path):
    with pytest.raises(InputError, match="several channels"):
        read(tmp_path, "t,ecg,ecg\n0,1,2\n1,3,4\n", "ecg")


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text(" \t\n,;.:#'\"-(e0µ", max_size=4))
def test_no_slip_gives_a_message_without_a_cause(tmp_path_factory, start, cut, typed):
    try:
        read(tmp_path_factory.getbasetemp(), CLEAN[:start] + typed + CLEAN[start + cut :])
    except InputError as error:
        assert "cannot be read" not in str(error)

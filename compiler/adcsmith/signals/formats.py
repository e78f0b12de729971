"""Opening a recording by the kind of its file. Each library is loaded only for its own format."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.model.prediction import Floats
from adcsmith.signals.columns import open_table
from adcsmith.signals.recording import BLOCK, Recording, pick_channel


def open_recording(path: Path, channel: str | None) -> Recording:
    """A WFDB record may be named by its header, its data file or its stem."""
    header = path.with_suffix(".hea") if path.suffix == ".dat" else Path(f"{path}.hea")
    path = header if header.is_file() else path
    if not path.is_file():
        raise InputError(f"there is no file {path}. Give --input a WFDB, EDF, CSV or WAV recording.")
    if path.suffix.lower() not in _OPENERS:
        raise InputError(
            f"{path} is no known kind of recording; its name must end in {', '.join(_OPENERS)}. "
            "A WFDB .dat file needs its .hea beside it."
        )
    with _readable(path):
        recording = _OPENERS[path.suffix.lower()](path, channel)
    if recording.length < 1:
        raise InputError(f"{path} holds no samples. Choose another file.")

    def blocks() -> Iterator[Floats]:
        with _readable(path):
            yield from recording.blocks()

    return replace(recording, blocks=blocks)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # each library has its own ways to say that a file is damaged
        raise InputError(f"{path} cannot be read: {error}. Check that the recording is whole.") from None


def _wfdb(path: Path, channel: str | None) -> Recording:
    import wfdb

    stem = str(path.resolve().with_suffix(""))
    first = wfdb.rdheader(stem)
    frames = first.sig_len
    if frames is None or isinstance(first, wfdb.MultiRecord):
        # The header alone does not describe these.
        first = wfdb.rdrecord(stem, sampto=None if frames is None else 1, smooth_frames=False)
        frames = frames or first.sig_len
    names = [name or str(number) for number, name in enumerate(first.sig_name or [], 1)]
    index = pick_channel(names, channel, path)
    per_frame = first.samps_per_frame[index] or 1

    def blocks() -> Iterator[Floats]:
        for start in range(0, frames, BLOCK):
            stop = start + BLOCK if start + BLOCK < frames else None
            yield wfdb.rdrecord(stem, start, stop, channels=[index], smooth_frames=False).e_p_signal[0]

    return Recording(names[index], first.units[index], first.fs * per_frame, frames * per_frame, blocks)


def _edf(path: Path, channel: str | None) -> Recording:
    import edfio

    with warnings.catch_warnings():
        # A file that was cut short only draws a warning.
        warnings.simplefilter("error", UserWarning)
        edf = edfio.read_edf(path, lazy_load_data=True)
    if not edf.is_continuous:
        raise InputError(f"{path} has gaps between its records. Export one continuous stretch of it.")
    signal = edf.signals[pick_channel(edf.labels, channel, path)]
    records, seconds = edf.num_data_records, edf.data_record_duration
    step = max(BLOCK // signal.samples_per_data_record, 1)

    def blocks() -> Iterator[Floats]:
        for start in range(0, records, step):
            yield np.asarray(signal.get_data_slice(start * seconds, min(start + step, records) * seconds))

    length = records * signal.samples_per_data_record
    return Recording(signal.label, signal.physical_dimension, signal.sampling_frequency, length, blocks)


def _wav(path: Path, channel: str | None) -> Recording:
    """Full scale counts as one volt."""
    import soundfile

    info = soundfile.info(path)
    names = ["left", "right"] if info.channels == 2 else [str(n + 1) for n in range(info.channels)]
    index = pick_channel(names, channel, path)

    def blocks() -> Iterator[Floats]:
        return (block[:, index] for block in soundfile.blocks(path, BLOCK, always_2d=True))

    return Recording(names[index], "V", info.samplerate, info.frames, blocks)


_OPENERS: dict[str, Callable[[Path, str | None], Recording]] = {
    ".hea": _wfdb,
    ".edf": _edf,
    ".wav": _wav,
    **dict.fromkeys((".csv", ".tsv", ".txt"), open_table),
}

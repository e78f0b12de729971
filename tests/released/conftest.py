import tarfile

import pytest

from released.surface import STORED


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The working folder, with a fresh copy of the release's outputs."""
    with tarfile.open(STORED) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Python 3.11.4 and later
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path

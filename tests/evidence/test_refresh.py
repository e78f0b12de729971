"""What the command reruns, and how the pages show a row that it has not rerun."""

import shutil
from dataclasses import dataclass, field

import pytest

import adcsmith
from evidence import __main__ as command
from evidence import builds, pages, speed
from evidence.markdown import line, table
from evidence.records import Records
from evidence.subjects import Subject

# The quickest kind to build. Its unit sets its layout, and its seed does not.
ARRAY = {"name": "array", "process": "sky130", "kind": "capacitor-array", "resolution": 6}
ARRAY |= {"switching": "conventional", "dac": {"topology": "binary", "capacitor": "mom", "unit": "2 fF"}}
LARGER = ARRAY | {"dac": ARRAY["dac"] | {"unit": "3 fF"}}


@dataclass
class FileSize:
    """A stand-in for a long check, whose outcome is the size of the GDS."""

    bench: str = "first"
    most_bytes: int = 10**9
    version: str = field(default="1", repr=False)
    error: BaseException | None = field(default=None, repr=False)
    runs: int = field(default=0, repr=False)

    def program(self, process):
        return f"sizer {self.version}"

    def inputs(self, build):
        return {"bench": self.bench}

    def run(self, build):
        if self.error:
            raise self.error
        self.runs += 1
        return build.gds.stat().st_size

    def judge(self, build, outcome):
        return {"bytes": outcome, "failures": ["too large"] * (outcome > self.most_bytes)}


class Checkout:
    """Pages with one table, of one subject with one check."""

    def __init__(self, root):
        self.root, self.keys, self.check, self.subjects = root, ARRAY, FileSize(), {}
        (root / "docs").mkdir()
        for name in pages.PAGES:
            (root / name).write_text("Before\n<!-- evidence: sizes -->\nby hand\n<!-- /evidence -->\nAfter\n")

    def run(self, *arguments):
        self.subjects["array"] = Subject("array", self.keys, {"size": self.check})
        return command.main([*arguments, "--root", str(self.root), "--work", str(self.root / "work")])

    @property
    def page(self):
        return (self.root / "docs/results.md").read_text()


def sizes(records):
    row = records.read("array").get("size")
    return table(["What", "Bytes"], [line("array", row, lambda figures: [str(figures["bytes"])])])


@pytest.fixture
def checkout(tmp_path, tmp_path_factory, monkeypatch):
    made = Checkout(tmp_path)
    monkeypatch.setenv("ADCSMITH_RESULTS", str(tmp_path_factory.getbasetemp() / "evidence-results"))
    monkeypatch.setattr(command, "SUBJECTS", made.subjects)
    monkeypatch.setitem(pages.TABLES, "sizes", sizes)
    return made


@pytest.fixture
def fresh(checkout):
    assert checkout.run() == 0
    return checkout


def test_a_second_run_does_nothing(fresh):
    size = (fresh.root / "work/array/array.gds").stat().st_size
    assert f"| array | {size} |" in fresh.page and "by hand" not in fresh.page
    assert fresh.page.startswith("Before\n") and fresh.page.endswith("After\n")
    shutil.rmtree(fresh.root / "work")
    assert (fresh.run(), fresh.check.runs, (fresh.root / "work").exists()) == (0, 1, False)


def test_new_source_that_draws_the_same_layout_costs_only_the_build(fresh, monkeypatch):
    before = fresh.page
    shutil.rmtree(fresh.root / "work")
    monkeypatch.setattr(builds, "source_hash", lambda: "other")
    assert fresh.run("--mark") == 1 and "(stale)" in fresh.page
    assert not (fresh.root / "work").exists()
    assert (fresh.run(), fresh.check.runs, fresh.page) == (0, 1, before)


def test_a_changed_layout_is_stale_until_it_is_rerun(fresh):
    fresh.keys = LARGER
    assert (fresh.run("--builds"), fresh.check.runs) == (1, 1) and "(stale)" in fresh.page
    assert (fresh.run(), fresh.check.runs) == (0, 2) and "(stale)" not in fresh.page


@pytest.mark.parametrize("what", ["bench", "version"])
def test_another_bench_or_version_is_rerun(what, fresh):
    setattr(fresh.check, what, "second")
    assert fresh.run("--mark") == 1 and "(stale)" in fresh.page
    assert (fresh.run(), fresh.check.runs) == (0, 2)


def test_a_kept_outcome_is_judged_again_and_can_fail(fresh):
    fresh.check.most_bytes = 1
    assert (fresh.run(), fresh.check.runs) == (1, 1) and "fails: too large" in fresh.page


def test_a_run_goes_on_after_an_interrupt_or_a_crash(checkout):
    checkout.check.error = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        checkout.run()
    assert "| array | not run |" in checkout.page
    built_ns = (checkout.root / "work/array/array.gds").stat().st_mtime_ns
    checkout.check.error = adcsmith.ToolError("it crashed")
    assert checkout.run() == 1 and "| array | not run |" in checkout.page
    checkout.check.error = None
    assert checkout.run() == 0
    assert (checkout.root / "work/array/array.gds").stat().st_mtime_ns == built_ns


def test_a_kept_build_that_was_altered_is_made_again(fresh):
    before = fresh.page
    (fresh.root / "work/array/array.gds").write_bytes(b"altered")
    fresh.check.version = "2"
    assert (fresh.run(), fresh.page) == (0, before)


def test_a_speed_row_is_stale_on_other_source(checkout, monkeypatch):
    monkeypatch.setattr(speed, "warm_up", lambda: None)
    records = Records(checkout.root / "docs/evidence")
    assert checkout.run("--speed", "start") == 0
    text = pages.TABLES["command_speed"](records)
    assert speed.source_hash()[:8] in text and "not measured" in text and "stale" not in text
    monkeypatch.setattr(speed, "source_hash", lambda: "other")
    checkout.run("--mark")
    assert "(stale)" in pages.TABLES["command_speed"](records)


def test_an_unknown_name_is_refused(checkout, capsys):
    with pytest.raises(SystemExit):
        checkout.run("arary")
    assert "choose from array" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["<!-- evidence: shipped -->\n", "<!-- evidence: x -->\n<!-- /evidence -->"])
def test_a_broken_marker_is_refused(text, tmp_path):
    with pytest.raises(ValueError, match="marker"):
        pages.filled(text, Records(tmp_path))

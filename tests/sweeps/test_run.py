"""A sweep's bookkeeping, on a pool that makes its figures up."""

import csv
import json
import shutil
import subprocess
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import adcsmith
from adcsmith import InputError, KitError, LayoutError, api
from adcsmith.cli import main
from adcsmith.design.parts import parts_of
from adcsmith.runtime.pool import WorkerDied
from adcsmith.sweeps.front import pareto_front
from adcsmith.sweeps.tasks import predict_point
from support.programs import needs
from support.specs import spec

# By resolution and scheme: ENOB, picojoules, area. Split loses to merged at 6 bits, but is smallest at 7.
FIGURES = {
    (6, "split"): (5.9, 3, 500),
    (6, "merged"): (5.9, 1, 500),
    (7, "split"): (6.8, 5, 600),
    (7, "merged"): (6.9, 2, 700),
}
SWEEP = spec([6, 7], ["split", "merged", "monotonic"], input="single-ended")
FRONT = [(6, "merged"), (7, "split"), (7, "merged")]


class MadeUp:
    def __init__(self):
        self.identity, self.faults, self.calls, self.exit_status = {"adcsmith": "one"}, {}, [], 0

    def __enter__(self):
        self.calls = []

    def __exit__(self, *_):
        pass

    def asked(self, stage):
        return sorted(point for its, point in self.calls if its == stage)

    def results(self, task, specs):
        stage = "predict" if task is predict_point else "build"
        for index, each in enumerate(specs):
            point = each.resolution, each.switching
            if (fault := self.faults.get((stage, point))) is KeyboardInterrupt:
                raise fault
            self.calls.append((stage, point))
            enob, energy, area = FIGURES[point]
            missed = {"enob": {}} if enob < (each.targets.enob or 0) else {}
            figures = {"enob": enob, "energy_j": energy * 1e-12, "area_um2": area + 50 * (stage == "build")}
            found = {"spec": each.as_dict(), "figures": figures, "missed": missed}
            outcome = {"exit_status": self.exit_status, "verdict": "Made </script> up.", "complete": True}
            files = {"datasheet.html": zlib.compress(b"a page"), "checks/drc": zlib.compress(b"clean")}
            yield index, fault or (found if stage == "predict" else (found | outcome, files))


@pytest.fixture
def pool(monkeypatch):
    made_up = MadeUp()
    monkeypatch.setattr(api, "Pool", lambda *_, **__: made_up)
    return made_up


def where(results, test):
    return [tuple(point["values"].values())[:2] for point in results["points"] if test(point)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), min_size=1, max_size=12))
def test_the_front_is_what_nothing_betters(triples):
    def beats(a, b):
        return a != b and a[0] >= b[0] and a[1] <= b[1] and a[2] <= b[2]

    designs = {n: dict(zip(("enob", "energy_j", "area_um2"), t, strict=True)) for n, t in enumerate(triples)}
    expected = {n for n, t in enumerate(triples) if not any(beats(other, t) for other in triples)}
    assert pareto_front(designs, parts_of(adcsmith.load_spec(spec(6, "split"))).objectives) == expected


def test_the_front_is_built_and_the_three_files_agree(pool, tmp_path):
    results = adcsmith.sweep(SWEEP, tmp_path)
    assert (
        where(results, lambda point: point["pareto"]) == where(results, lambda point: point["built"]) == FRONT
    )
    assert (results["format"], results["passed"]) == (1, True)
    assert json.loads((tmp_path / "sweep.json").read_text()) == results
    with (tmp_path / "sweep.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["predicted", "built", "refused", "built", "built", "refused"]
    wanted = {
        "resolution": "7",
        "switching": "merged",
        "enob": "6.9",
        "energy_j": "2e-12",
        "built_area_um2": "750",
    }
    assert wanted.items() <= rows[4].items()
    assert rows[2]["reason"].startswith("input: monotonic switching")
    page = (tmp_path / "sweep.html").read_text()
    for row in (row for row in rows if row["datasheet"]):
        assert f'href="{row["datasheet"]}"' in page
        assert (tmp_path / row["datasheet"]).read_text() == "a page"
    assert "src=" not in page and "Made </script>" not in page


def test_the_front_is_of_those_that_meet_their_targets(pool, tmp_path):
    results = adcsmith.sweep(SWEEP | {"resolution": 7, "targets": {"enob": 6.85}}, tmp_path)
    assert (pool.asked("build"), results["exit_status"]) == ([(7, "merged")], 0)
    results = adcsmith.sweep(SWEEP | {"resolution": 7, "targets": {"enob": 6.95}}, tmp_path, build="meeting")
    assert (pool.asked("build"), results["exit_status"]) == ([], 1)


def test_more_points_are_built_by_their_ids(pool, tmp_path):
    first = adcsmith.sweep(SWEEP, tmp_path, build="none")["points"]
    assert pool.asked("build") == []
    adcsmith.sweep(SWEEP, tmp_path, build=first[0]["id"][:6].upper())
    assert pool.calls == [("build", (6, "split"))]
    assert len(where(adcsmith.sweep(SWEEP, tmp_path, build="all"), lambda point: point["built"])) == 4
    assert pool.asked("build") == sorted(FRONT)
    for wrong, message in (("best", "names no points"), (first[2]["id"], "not valid")):
        with pytest.raises(InputError, match=message):
            adcsmith.sweep(SWEEP, tmp_path, build=wrong)


def test_a_rerun_does_only_what_is_missing(pool, tmp_path):
    pool.faults = {("predict", (7, "split")): KeyboardInterrupt}
    with pytest.raises(KeyboardInterrupt):
        adcsmith.sweep(SWEEP, tmp_path)
    pool.faults = {
        ("predict", (7, "merged")): WorkerDied("died"),
        ("build", (7, "split")): LayoutError("no room"),
    }
    results = adcsmith.sweep(SWEEP, tmp_path)
    assert pool.asked("predict") == [(7, "merged"), (7, "split")]
    assert (results["exit_status"], where(results, lambda point: point["status"] == "lost")) == (3, FRONT[1:])
    pool.faults = {}
    assert adcsmith.sweep(SWEEP, tmp_path)["passed"]
    assert (pool.asked("predict"), pool.asked("build")) == ([(7, "merged")], sorted(FRONT[1:]))
    assert where(adcsmith.sweep(SWEEP, tmp_path), lambda point: point["reused"]) == list(FIGURES)
    assert pool.calls == []


def test_nothing_stale_is_served(pool, tmp_path):
    first, second, third = (
        point["id"] for point in adcsmith.sweep(SWEEP, tmp_path)["points"] if point["built"]
    )
    (tmp_path / "points" / first / "checks/drc").write_text("edited")
    shutil.rmtree(tmp_path / "points" / second)
    record = tmp_path / ".adcsmith/points" / f"{third}.predicted"
    record.write_bytes(record.read_bytes().replace(b"6.9", b"9.9"))
    adcsmith.sweep(SWEEP, tmp_path)
    assert (pool.asked("predict"), pool.asked("build")) == (FRONT[2:], FRONT[:2])
    assert (tmp_path / "points" / first / "checks/drc.kept1").read_text() == "edited"

    adcsmith.sweep(SWEEP | {"seed": 2}, tmp_path, build="none")
    assert len(pool.calls) == 4
    pool.identity = {"adcsmith": "another"}
    assert where(adcsmith.sweep(SWEEP, tmp_path, build="none"), lambda point: point["built"]) == []
    assert len(pool.calls) == 4


def test_a_build_whose_check_did_not_run_is_tried_again(pool, tmp_path):
    pool.exit_status = 3
    assert adcsmith.sweep(SWEEP, tmp_path)["exit_status"] == 3
    pool.exit_status = 1
    assert (adcsmith.sweep(SWEEP, tmp_path)["exit_status"], len(pool.calls)) == (1, 3)
    assert (adcsmith.sweep(SWEEP, tmp_path)["exit_status"], len(pool.calls)) == (1, 0)


def test_what_would_stop_every_point_stops_the_sweep(pool, tmp_path):
    pool.faults = {("predict", (6, "split")): KitError("no network")}
    with pytest.raises(KitError):
        adcsmith.sweep(SWEEP, tmp_path)
    assert len(pool.calls) == 1
    pool.faults = {("predict", point): InputError("too fast", "sample_rate") for point in FIGURES}
    with pytest.raises(InputError, match=r"sample_rate: no point can be sized.*too fast"):
        adcsmith.sweep(SWEEP, tmp_path)


@pytest.mark.parametrize(
    ("name", "message"), [("report.json", "holds a build"), ("sweep.json", "later adcsmith")]
)
def test_a_folder_with_other_results_is_left_alone(pool, tmp_path, name, message):
    (tmp_path / name).write_text('{"format": 2}')
    with pytest.raises(InputError, match=message):
        adcsmith.sweep(SWEEP, tmp_path)


def test_the_command(pool, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.json").write_text(json.dumps(SWEEP | {"switching": ["split", "merged", "mergd"]}))
    assert main(["sweep", "s.json"]) == 0
    out = capfd.readouterr().out
    assert "6 points, 4 predicted" in out and "outputs/adc-sweep" in out
    assert "Every point with switching mergd was refused" in out and "did you mean 'merged'" in out
    pool.exit_status = 1
    assert main(["sweep", "s.json", "--build", "all", "--json"]) == 1
    assert json.loads(capfd.readouterr().out) == json.loads(
        (tmp_path / "outputs/adc-sweep/sweep.json").read_text()
    )


USING_THE_PAGE = """<script>
const $$ = (query) => [...document.querySelectorAll(query)], seen = {};
const ids = (query) => $$(query).map((node) => node.dataset.id);
const pick = (id, text) => {
  part(id).selectedIndex = [...part(id).options].findIndex((option) => option.text.includes(text));
  part(id).dispatchEvent(new Event("change"));
};
const fromLeft = () => $$("#plot circle").sort((a, b) => a.getAttribute("cx") - b.getAttribute("cx"))
  .map((dot) => dot.parentNode.dataset.id);
seen.all = [ids("#plot .point").length, ids("#points [data-id]").length];
pick("x", "Energy"); seen.across = fromLeft();
for (const _ of [1, 2]) $$("#points button").find((button) => button.textContent.includes("Energy")).click();
seen.sorted = ids("#points [data-id]");
pick("show", "Pareto"); seen.front = ids("#plot .point");
$$("#filters label").find((label) => label.textContent.includes("merged")).click();
seen.filtered = ids("#points [data-id]");
$$("#plot circle")[0].dispatchEvent(new MouseEvent("click", { bubbles: true }));
seen.link = $$("#detail a")[0].getAttribute("href");
document.body.textContent = JSON.stringify(seen);
</script></body>"""


@needs("chromium")
def test_the_page_plots_sorts_filters_and_links(pool, tmp_path):
    a, b, c, d, e, f = (point["id"] for point in adcsmith.sweep(SWEEP, tmp_path)["points"])
    page = tmp_path / "used.html"
    page.write_text((tmp_path / "sweep.html").read_text().replace("</body>", USING_THE_PAGE))
    options = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path / 'profile'}"]
    options += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    printed = subprocess.run(
        ["chromium", *options, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    seen = json.loads(printed.partition("<body>")[2].partition("</body>")[0])
    assert seen == {
        "all": [4, 6],
        "across": [b, e, a, d],
        "sorted": [d, a, e, b, c, f],
        "front": [b, d, e],
        "filtered": [d],
        "link": f"points/{d}/datasheet.html",
    }


def test_a_cell_that_looks_like_a_formula_stays_text(pool, tmp_path):
    adcsmith.sweep(spec(6, "merged", tapeout={"title": ["=1+1", "@SUM(1)"]}), tmp_path, build="none")
    with (tmp_path / "sweep.csv").open(encoding="utf-8-sig") as table:
        assert [row["tapeout.title"] for row in csv.DictReader(table)] == ["'=1+1", "'@SUM(1)"]


def test_a_value_whose_points_are_all_refused_gets_each_cause_with_its_count(pool, tmp_path):
    pool.faults = {("predict", (7, "merged")): InputError("too fast", key="resolution")}
    keys = spec([6, 7], ["merged", "monotonic", "energy-saving"], input="single-ended")
    notes = adcsmith.sweep(keys, tmp_path, build="none")["notes"]
    (note,) = (each for each in notes if "resolution 7" in each)
    assert "2 for input (" in note and "1 for resolution (too fast)" in note

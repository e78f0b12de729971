"""`switching: auto` and `topology: auto`."""

import json

import pytest

import adcsmith
from adcsmith import InputError, load_spec
from adcsmith.core.goals import Target
from adcsmith.core.results import metrics_of
from adcsmith.design.adc_rows import ENOB_GOAL
from adcsmith.design.assessment import Assessment
from adcsmith.flow import choice
from adcsmith.flow.points import Miss, Summary
from adcsmith.flow.rounds import Round
from adcsmith.kinds.sar.design import SarAdc
from adcsmith.kinds.sar.spec import candidates
from adcsmith.runtime.steps import Steps
from support.specs import assert_clean, spec


def names(keys):
    return [(each.switching, each.dac.topology) for each in candidates(load_spec(keys))]


def test_auto_changes_no_other_key():
    assert len(names(spec(8, "auto", "auto"))) == 5 * 3
    assert names(spec(8, "auto", input="single-ended", redundancy=1)) == [
        ("split", "binary"),
        ("merged", "binary"),
    ]
    assert names(spec(8, "auto", tracked_bits=3)) == [("adaptive", "binary")]
    assert names(spec(8, "auto", "r2r")) == [("conventional", "r2r"), ("two-bit", "r2r")]
    assert names(spec(8, "split", {"topology": "Auto", "bridge": "unit"})) == [("split", "bridge")]
    loaded = load_spec(spec(8, "auto", "auto"))
    assert load_spec(loaded.as_dict()).as_dict() == loaded.as_dict()


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        (spec(8, "auto", kind="comparator"), "switching"),
        (spec(8, "two-bit", "auto"), "dac.topology"),
        (spec(8, "auto", supply=3.3), "supply"),
        (spec(8, "auto", "auto", targets={"enob": 9}), "targets.enob"),
        (spec(6, "auto", tracked_bits=2, sample_rate="1 GS/s"), "sample_rate"),
    ],
)
def test_what_no_candidate_can_do_is_refused_by_its_key(keys, key):
    with pytest.raises(InputError) as refusal:
        adcsmith.predict(keys)
    assert refusal.value.key == key


def test_the_choice_is_the_lowest_energy_of_separate_predictions():
    keys = {"input": "single-ended", "redundancy": 1, "targets": {"enob": 5.5}}
    each = [adcsmith.predict(spec(6, switching, **keys)) for switching in ("split", "merged")]
    best = min((one for one in each if one["passed"]), key=lambda one: one["energy_j"]["total"])
    report = adcsmith.predict(spec(6, "auto", **keys))
    assert (report["spec"], report["energy_j"]) == (best["spec"], best["energy_j"])
    assert [one["chosen"] for one in report["auto"]["candidates"]] == [True, False]
    assert f"chose {best['spec']['switching']} switching" in report["notes"][-1]


@pytest.fixture
def foretold(monkeypatch):
    """By scheme: the power and the ENOB, against a target of 7."""
    table = {"conventional": (9, 7.9), "split": (5, 7.5), "energy-saving": (4, 7.2), "monotonic": (1, 6.0)}

    def predicted(candidate, **_):
        if candidate.switching not in table:
            raise InputError("too fast", "sample_rate")
        power, enob = table[candidate.switching]
        missed = {"enob": Miss(7, enob, Target(ENOB_GOAL, 7, enob).distance)} if enob < 7 else {}
        return Summary(candidate.as_dict(), {"power_w": power}, missed)

    monkeypatch.setattr(choice, "predicted", predicted)
    return table


def test_targets_come_before_energy_and_the_nearest_miss_after_that(foretold):
    assert choice.choose(load_spec(spec(8, "auto")), Steps(None)).spec.switching == "energy-saving"
    foretold.update({"conventional": (9, 6.5), "split": (5, 6.9), "energy-saving": (4, 6.2)})
    assert choice.choose(load_spec(spec(8, "auto")), Steps(None)).spec.switching == "split"


@pytest.mark.parametrize(
    ("shortfalls", "tried", "kept"),
    [
        ({}, ["energy-saving"], "energy-saving"),
        ({"energy-saving": 1}, ["energy-saving", "split"], "split"),
        ({"energy-saving": None}, ["energy-saving", "split"], "split"),
        (
            {"energy-saving": 3, "split": 1, "conventional": 2},
            ["energy-saving", "split", "conventional"],
            "split",
        ),
    ],
)
def test_a_layout_that_fails_gives_way_to_the_next(foretold, shortfalls, tried, kept, tmp_path):
    built = []

    def build(candidate):
        built.append(candidate.switching)
        if (short := shortfalls.get(candidate.switching, 0)) is None:
            raise InputError("it fits no tile")
        found = Assessment(metrics=metrics_of("extracted", enob=7 - short))
        return Round(design=SarAdc(candidate), assessment=found, checks={}, folder=tmp_path, units={})

    best = choice.best_built(load_spec(spec(8, "auto", targets={"enob": 7})), Steps(None), build)
    assert (built, best.design.spec.switching) == (tried, kept)
    assert [one["switching"] for one in best.sections["auto"]["candidates"] if one["chosen"]] == [kept]


@pytest.mark.slow
def test_the_report_s_spec_builds_the_same_gds(tmp_path):
    report = adcsmith.build(spec(6, "auto", "auto", targets={"enob": 5.8}), tmp_path / "auto")
    assert_clean(report)
    stored = json.loads((tmp_path / "auto/report.json").read_text())["spec"]
    assert "auto" not in (stored["switching"], stored["dac"]["topology"])
    assert "auto" not in adcsmith.build(stored, tmp_path / "again")
    assert (tmp_path / "auto/adc.gds").read_bytes() == (tmp_path / "again/adc.gds").read_bytes()


def test_a_recording_goes_through_the_chosen_converter(tmp_path):
    (tmp_path / "ramp.csv").write_text("\n".join(str(step / 100) for step in range(-50, 50)))
    report = adcsmith.simulate(spec(6, "auto", tracked_bits=2), tmp_path / "ramp.csv", tmp_path / "out")
    assert (report["spec"]["switching"], report["samples"]) == ("adaptive", 100)

"""Every command, example and link in the README and the docs."""

import importlib
import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import typer
import yaml
from jsonschema import Draft7Validator

import adcsmith
from adcsmith.cli.commands import app
from adcsmith.spec.grid import load_grid
from support.manual import PAGES, ROOT, anchors, links, quoted_commands, steps
from support.programs import needs
from support.recordings import record

COMMANDS = typer.main.get_command(app).commands
CONVERTER = {"process": "sky130", "resolution": 10, "switching": "monotonic"}
RECORDS = {"100.hea": "ecg/100", "03700181.hea": "respiration/03700181"}
# These set up, test or rewrite the checkout, or wait for another machine, so they are only checked.
NOT_RUN = re.compile(
    r"scripts/|source |pip |pytest |\.venv/|python -m adcsmith\.|dask |.*--(scheduler|fetch-programs)"
)
QUICK = re.compile(r"adcsmith (predict|schema) ")
every_page = pytest.mark.parametrize("name", PAGES)


@every_page
def test_links_lead_somewhere(name):
    for link in links(PAGES[name]):
        path, _, anchor = link.partition("#")
        target = PAGES[name].parent / path if path else PAGES[name]
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    assert {f"docs/{name}.md" for name in PAGES if name != "README"} <= set(links(PAGES["README"]))


@every_page
def test_commands_name_options_and_files_that_exist(name):
    written = [step.text for step in steps(PAGES[name]) if step.language == "sh"]
    for line in (*written, *quoted_commands(PAGES[name])):
        program, *words = shlex.split(line, comments=True)
        for word in (program, *words):
            if word.startswith(("specs/", "tests/", "scripts/", "outputs/example")):
                assert list(ROOT.glob(word.partition("::")[0])), line
        if program == "adcsmith":
            known = {option for parameter in COMMANDS[words[0]].params for option in parameter.opts}
            assert set(re.findall(r"(?<=[ \[])--?[a-z][a-z-]*", line.partition(" #")[0])) <= known, line
        elif program == "python" and words[0] == "-m":
            source = inspect.getsource(importlib.import_module(words[1]))
            assert "__main__" in source, line


@every_page
def test_specs_load_and_fit_the_schema(name):
    schema = Draft7Validator(json.loads((ROOT / "specs/spec.schema.json").read_text()))
    for step in (step for step in steps(PAGES[name]) if step.language == "yaml"):
        keys = yaml.safe_load(step.text)
        keys = keys if "process" in keys else CONVERTER | keys
        if len(load_grid(keys).points) == 1:
            adcsmith.load_spec(keys)
            schema.validate(keys)


def test_the_api_page_has_every_public_name_and_argument():
    page = PAGES["api"].read_text(encoding="utf-8")
    for name in adcsmith.__all__:
        if inspect.isclass(public := getattr(adcsmith, name)):
            assert f"`{name}`" in page
        else:
            given = re.findall(r"(\w+)(?:=[^,]*)?", re.search(rf"\| `{name}\((.*?)\)`", page)[1])
            assert given == list(inspect.signature(public).parameters)


def follow(page, folder, wanted):
    """Do the wanted steps in order, in something like a fresh checkout. Python blocks share their names."""
    for shipped in ("specs", "outputs/example"):
        shutil.copytree(ROOT / shipped, folder / shipped)
    script = []
    for step in steps(page):
        if step.language == "yaml" and (named := re.match(r"# (\S+\.yaml)\n", step.text)):
            (folder / named[1]).write_text(step.text, encoding="utf-8")
        elif step.language == "python" and wanted(step):
            script.append(step.text)
        elif step.language == "sh" and wanted(step):
            for header in (record(RECORDS[word]) for word in step.text.split() if word in RECORDS):
                for file in header.parent.glob(f"{header.stem}.*"):
                    shutil.copy(file, folder)
            line = f'adcsmith() {{ "$0" -m adcsmith "$@"; }}; {step.text}'
            script.append(f"__import__('subprocess').run({['sh', '-c', line, sys.executable]}, check=True)")
    assert script
    environment = os.environ | {"ADCSMITH_RESULTS": str(folder / "results")}
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(script)], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def is_quick(step):
    return bool(QUICK.match(step.text)) or bool(re.search(r"adcsmith\.(predict|component)\(", step.text))


def is_run(step):
    return step.language == "python" or (step.language == "sh" and not NOT_RUN.match(step.text))


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if any(map(is_quick, steps(page)))])
def test_the_quick_steps_run(name, tmp_path):
    follow(PAGES[name], tmp_path, is_quick)


@pytest.mark.slow
@needs("klayout")
@needs("ngspice")
@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if any(map(is_run, steps(page)))])
def test_a_page_can_be_followed(name, tmp_path):
    follow(PAGES[name], tmp_path, is_run)

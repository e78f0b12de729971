"""The costly steps of a build, each cached by all of its inputs.

What follows the layout is keyed by the bytes of the written GDS, so it holds for any file with those bytes.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from adcsmith.core.checks import Check
from adcsmith.core.parasitics import Parasitics
from adcsmith.runtime.cache import remembered
from adcsmith_cells.process import Process


class Reuse:
    """One build's access to the cache. `steps` names the steps that were reused from an earlier build."""

    def __init__(self, process: Process) -> None:
        self.steps: list[str] = []
        self._process = (process.name, [archive.sha256 for archive in process.archives.values()])

    def files(
        self,
        step: str,
        inputs: object,
        paths: Sequence[Path],
        work: Callable[[], Any],
        worth_keeping: Callable[[Any], bool] = lambda _: True,
    ) -> Any:
        """The plain data that `work` returns, and those of `paths` that it writes."""

        def with_files() -> tuple[Any, list[str | None]]:
            result = work()
            return result, [
                b64encode(path.read_bytes()).decode() if path.exists() else None for path in paths
            ]

        key = (step, self._process, inputs)
        (result, contents), reused = remembered(key, with_files, lambda found: worth_keeping(found[0]))
        if reused:
            self.steps.append(step)
            for path, content in zip(paths, contents, strict=True):
                if content is not None:
                    path.write_bytes(b64decode(content))
        return result

    def check(self, name: str, inputs: object, report: Path, run: Callable[[Path], Check]) -> Check:
        """Run a check, or reuse its pass. Only a pass is cached, so any other result is checked again."""
        verdict = Check("pass")

        def passes() -> bool:
            nonlocal verdict
            verdict = run(report)
            return verdict == Check("pass")

        self.files(name, inputs, [report], passes, worth_keeping=bool)
        return verdict

    def parasitics(self, inputs: object, extract: Callable[[], Parasitics]) -> Parasitics:
        def rows() -> dict[str, list[Any]]:
            found = extract()
            return {each.name: list(getattr(found, each.name).items()) for each in fields(found)}

        def frozen(value: Any) -> Any:
            return tuple(value) if isinstance(value, list) else value

        tables = self.files("extract", inputs, (), rows)
        return Parasitics(**{name: {frozen(k): frozen(v) for k, v in each} for name, each in tables.items()})

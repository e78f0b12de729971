"""The output folder: a build works elsewhere, and its files arrive only when it has finished."""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock

from adcsmith.core.errors import AdcsmithError, InputError, lack_of_space

REPORT, MANIFEST = "report.json", "manifest.json"
OURS = ".adcsmith"  # holds the lock, and the lists of what each command last wrote


@contextmanager
def staged_output(target: Path, listing: str = "files") -> Iterator[Path]:
    """An empty folder to build in; when the block ends without an exception, its files move to `target`.

    Files move one by one, not by swapping folders, because `target` may be a mount point or someone's
    working directory, and may hold the user's own files. They replace those of the last run with the same
    `listing`, and no others.
    """
    refuse_unwritable(target)
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as staging:
        try:
            yield Path(staging)
        except (OSError, RuntimeError) as error:
            if not (cause := lack_of_space(error)):
                raise
            where = getattr(error, "filename", None) or f"the working files in {tempfile.gettempdir()}"
            raise AdcsmithError(
                f"cannot write {where}: {cause}. {target} is unchanged. "
                "Free some space, or set TMPDIR to a folder on another disk."
            ) from None
        try:
            (target / OURS).mkdir(parents=True, exist_ok=True)
            with FileLock(target / OURS / "lock"):
                _publish(Path(staging), target, target / OURS / f"{listing}.json")
        except OSError as error:
            raise AdcsmithError(
                f"cannot write the results to {target}: {lack_of_space(error) or error}. What was there is "
                "unchanged; mend that, or choose another folder with -o."
            ) from None


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def refuse_build_folder(target: Path) -> None:
    """Refuse a build's folder as the output of another command, whose files would replace the build's."""
    if (target / REPORT).exists():
        raise InputError(
            f"{target} holds a build, whose files would be replaced. Choose another folder with -o."
        )


def refuse_unwritable(target: Path) -> None:
    wanted = target.absolute() / OURS
    existing = next(folder for folder in (wanted, *wanted.parents) if os.path.lexists(folder))
    try:
        for folder in (existing, target) if existing == wanted else (existing,):
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = f"{existing} is not a folder" if os.path.isfile(existing) else error.strerror
        raise InputError(f"cannot write to {target}: {cause}. Choose another folder with -o.") from None


def _publish(staging: Path, target: Path, listing: Path) -> None:
    scratch = target / OURS / "moving"
    incoming, outgoing = scratch / "in", scratch / "out"
    shutil.rmtree(scratch, ignore_errors=True)  # left by a build that was killed
    try:
        shutil.copytree(staging, incoming, copy_function=_copy_to_disk)
        new = {p.relative_to(incoming).as_posix(): _digest(p) for p in incoming.rglob("*") if p.is_file()}
        (scratch / listing.name).write_text(json.dumps(new, indent=1, sort_keys=True))
        old = _read_listing(listing)

        # The report leaves first and arrives last: even after a power cut it never describes a mixed folder.
        names = sorted(old | new, key=lambda name: (name != REPORT, name))
        present = [name for name in names if os.path.lexists(target / name)]
        ours = [name for name in present if _digest(target / name) in (old.get(name), new.get(name))]
        in_the_way = [(target / n, _free_name(target / n)) for n in present if n in new and n not in ours]
        _move_all(
            [(target / name, outgoing / name) for name in ours]
            + in_the_way
            + [(incoming / name, target / name) for name in reversed(names) if name in new]
            + [(scratch / listing.name, listing)]
        )
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    for name in ours:
        for folder in Path(name).parents[:-1]:
            with suppress(OSError):  # only an empty folder goes
                (target / folder).rmdir()
    for path, kept in in_the_way:
        print(f"{path} is not as adcsmith wrote it, so it is kept as {kept.name}", file=sys.stderr)


def _copy_to_disk(source: str, destination: str) -> None:
    """Copy a file and sync it, since a network disk may report being full only then."""
    with open(shutil.copy(source, destination), "rb") as copy:
        os.fsync(copy.fileno())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Do all of the renames, or none of them."""
    begun = []
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, destination))
            source.replace(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.replace(source)
        raise


def _read_listing(listing: Path) -> dict[str, str]:
    try:
        files = dict(json.loads(listing.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    return {name: digest for name, digest in files.items() if not os.path.isabs(name) and ".." not in name}


def _digest(path: Path) -> str:
    if path.is_symlink() or not path.is_file():
        return "not a plain file"
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _free_name(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.kept{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))

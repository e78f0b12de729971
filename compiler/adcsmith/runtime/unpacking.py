"""Newer programs than the system's: Debian 13's packages, unpacked into the cache beside their libraries.

apt checks their signatures, but works in a folder of its own: nothing is installed, and no root is needed.
"""

import getpass
import os
import platform
import re
import shutil
import sys
from pathlib import Path

from adcsmith.core.errors import ToolError
from adcsmith.runtime.programs import answer, own_programs
from adcsmith_cells.children import run_child

SUITE = "trixie"

_PACKAGES = ("klayout", "ngspice", "binutils-x86-64-linux-gnu")  # the Verilog-A compiler needs a linker
_FOR_A_SCREEN = re.compile(r"libllvm|libz3|mesa-libgallium|libgl1-mesa-dri")
_KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
_TIME_LIMIT_S = 1800
_BY_HAND = (
    "Install KLayout and ngspice (with OSDI) from their makers instead, "
    "and put them on the PATH or name them in ADCSMITH_KLAYOUT and ADCSMITH_NGSPICE."
)

_LAUNCHER = """#!/bin/sh
root=${{0%/*}}/..
lib=$root/usr/lib/x86_64-linux-gnu
{settings}
exec "$lib/ld-linux-x86-64.so.2" --inhibit-cache \\
    --library-path "$root/usr/lib/klayout:$lib:$lib/pulseaudio" "$root/usr/{program}" "$@"
"""
_PROGRAMS = {
    "klayout": (
        "lib/klayout/klayout",
        'export RUBYLIB="$root/usr/lib/ruby/3.3.0:$lib/ruby/3.3.0" KLAYOUT_PYTHONHOME="$root/usr"\n'
        'export QT_PLUGIN_PATH="$lib/qt5/plugins" QT_QPA_PLATFORM=offscreen',
    ),
    "ngspice": ("bin/ngspice", 'export SPICE_SCRIPTS="$root/scripts" SPICE_CODE_MODELS="$lib/ngspice"'),
    "ld": ("bin/x86_64-linux-gnu-ld.bfd", ""),
}
_CODE_MODELS = ("spice2poly", "analog", "digital", "xtradev", "xtraevt", "table")


def unpack_programs() -> None:
    """Fill `own_programs()`, unless what is there works. Any number of processes may ask at once."""
    from filelock import FileLock, Timeout

    folder = own_programs()
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock", timeout=2 * _TIME_LIMIT_S):
            if _complaint(folder):
                _replace(folder, _mirror())
    except Timeout:
        raise ToolError("another process is still fetching the programs. Stop it, or wait.") from None
    except OSError as error:
        raise ToolError(
            f"cannot store the programs in {folder}: {error.strerror or error}. "
            "Mend that, or set ADCSMITH_CACHE to another folder."
        ) from None


def _complaint(folder: Path) -> str:
    """The error of the first program that does not start. Empty if all start."""
    for name in _PROGRAMS:
        worked, said = answer([str(folder / "bin" / name), "-v"])
        if not worked:
            return f"{name}: {said.splitlines()[-1]}"
    return ""


def _mirror() -> str:
    """The mirror from which the system takes its own release's packages."""
    if platform.machine() != "x86_64" or not (shutil.which("apt-get") and _KEYRING.exists()):
        raise ToolError(f"the programs can be fetched only on Debian for x86-64. {_BY_HAND}")
    release = platform.freedesktop_os_release().get("VERSION_CODENAME")
    listing = [
        "apt-get",
        "indextargets",
        "--no-release-info",
        "--format",
        "$(RELEASE) $(COMPONENT) $(REPO_URI)",
    ]
    for line in _run(listing, Path("/")).splitlines():
        if line.startswith(f"{release} main "):
            return line.split()[-1]
    raise ToolError(f"apt's sources name no mirror of Debian {release}. Add one. Or: {_BY_HAND}")


def _replace(folder: Path, mirror: str) -> None:
    print(f"Fetching klayout and ngspice into {folder} (130 MB; 550 MB unpacked)", file=sys.stderr)
    scratch = Path(f"{folder}.partial")
    shutil.rmtree(scratch, ignore_errors=True)  # left by a fetch that was killed
    new = scratch / "new"
    try:
        for package in _download(scratch / "apt", mirror):
            _run(["dpkg-deb", "--extract", str(package), str(new)], scratch)
        _write_launchers(new)
        if complaint := _complaint(new):
            raise ToolError(f"the fetched programs do not run here ({complaint}). {_BY_HAND}")
        if folder.exists():
            folder.rename(scratch / "old")
        new.rename(folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _download(state: Path, mirror: str) -> list[Path]:
    """Download the packages and all that they depend on, as if nothing were installed."""
    for name in ("lists/partial", "archives/partial", "none"):
        (state / name).mkdir(parents=True)
    (state / "status").touch()
    (state / "sources.list").write_text(f"deb [signed-by={_KEYRING}] {mirror} {SUITE} main\n")
    # The system's proxies stay in force. Its hooks and pins are for its own packages.
    cleared = ("Update::Pre-Invoke", "Update::Post-Invoke", "Update::Post-Invoke-Success", "Default-Release")
    (state / "apt.conf").write_text("".join(f"#clear APT::{name};\n" for name in cleared))
    settings = {
        "Dir::Etc::SourceList": state / "sources.list",
        "Dir::Etc::SourceParts": state / "none",
        "Dir::Etc::Preferences": state / "status",
        "Dir::Etc::PreferencesParts": state / "none",
        "Dir::State": state,
        "Dir::State::Lists": state / "lists",
        "Dir::State::status": state / "status",
        "Dir::Cache": state,
        "APT::Sandbox::User": getpass.getuser(),
        "Acquire::Retries": 2,
    }
    apt = ["apt-get", "-c", str(state / "apt.conf"), *(f"-o{key}={value}" for key, value in settings.items())]
    _run([*apt, "--error-on=any", "update"], state)
    plan = _run([*apt, "--simulate", "--no-install-recommends", "install", *_PACKAGES], state)
    names = [name for name in re.findall(r"(?m)^Inst (\S+)", plan) if not _FOR_A_SCREEN.match(name)]
    _run([*apt, "download", *names], state)
    return sorted(state.glob("*.deb"))


def _write_launchers(folder: Path) -> None:
    for name in ("bin", "scripts"):
        (folder / name).mkdir()
    for name, (program, settings) in _PROGRAMS.items():
        (folder / "bin" / name).write_text(_LAUNCHER.format(program=program, settings=settings))
        (folder / "bin" / name).chmod(0o755)
    # The package's own start-up file would load the system's code models.
    loads = "".join(f"codemodel $SPICE_CODE_MODELS/{name}.cm\n" for name in _CODE_MODELS)
    (folder / "scripts" / "spinit").write_text(f"* adcsmith\n{loads}")


def _run(command: list[str], folder: Path) -> str:
    try:
        done = run_child(command, _TIME_LIMIT_S, folder, os.environ | {"LC_ALL": "C"})
    except TimeoutError:
        raise ToolError(
            f"{command[0]} took over {_TIME_LIMIT_S} s. Check the network. Or: {_BY_HAND}"
        ) from None
    if done.status:
        said = re.findall(r"(?m)^E: (.*)", done.printed) or done.printed.splitlines()[-1:] or [done.ending]
        raise ToolError(
            f"could not fetch the programs ({command[0]}: {said[0]}). "
            f"Check the network, the free space and apt's sources. Or: {_BY_HAND}"
        )
    return done.printed

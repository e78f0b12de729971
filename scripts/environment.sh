# Sourced by the other scripts: moves to the checkout, and defines how it is set up.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 3; }

# Install Debian packages, as root or through sudo.
apt_install() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    command -v apt-get >/dev/null || fail "install these with your system's package manager: $*"
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || fail "ask an administrator to run: apt-get install $*"
        as_root=(sudo "${as_root[@]}")
    fi
    say "Installing $*"
    "${as_root[@]}" apt-get update -qq || say "Some package lists could not be updated"
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "$@" >&2 ||
        fail "could not install them; as root, run: apt-get install $*"
}

# Debian's Python comes without pip. Its pip package can be fetched and unpacked without being root.
pip_from_debian() (
    command -v apt-get >/dev/null || fail "this Python has no ensurepip; install its venv package"
    say "Fetching pip from Debian"
    python=$PWD/.venv/bin/python
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    mkdir -p lists/partial
    apt=(apt-get -qq -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update || say "Some package lists could not be updated"
    "${apt[@]}" download python3-pip-whl || fail "could not fetch pip; as root, run: apt-get install python3-venv"
    dpkg-deb -x python3-pip-whl*.deb .
    wheel=$(echo usr/share/python-wheels/pip-*.whl)
    "$python" "$wheel/pip" install --quiet --no-index "$wheel"
)

make_venv() {
    local python=${PYTHON:-python3}
    .venv/bin/python -m pip --version >/dev/null 2>&1 && return
    "$python" -c 'import sys, venv; sys.exit(sys.version_info < (3, 11))' ||
        fail "adcsmith needs Python 3.11 or later, with its standard library; set PYTHON to one"
    say "Making .venv"
    "$python" -m venv --clear --without-pip .venv
    .venv/bin/python -m ensurepip --default-pip >/dev/null 2>&1 || pip_from_debian
}

# The wheels bring all their libraries but these, and pip needs certificates. Few systems lack any.
install_system_basics() {
    local needed=() pair
    [ -e /etc/debian_version ] || return 0
    [ -e /etc/ssl/certs/ca-certificates.crt ] || needed+=(ca-certificates)
    for pair in libexpat.so.1:libexpat1 libz.so.1:zlib1g libstdc++.so.6:libstdc++6; do
        .venv/bin/python -c "import ctypes; ctypes.CDLL('${pair%:*}')" 2>/dev/null || needed+=("${pair#*:}")
    done
    [ ${#needed[@]} = 0 ] || apt_install "${needed[@]}"
}

# Install the checkout into .venv; the argument is "." or ".[test]".
install_adcsmith() {
    make_venv
    install_system_basics
    say "Installing adcsmith and its Python packages (a few minutes the first time)"
    # The pip that Debian 12 ships can search without end when two packages bound a third.
    .venv/bin/python -m pip install --quiet --disable-pip-version-check "pip>=25.1"
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable "$1"
}

# The oldest that reads the sky130 technology file. Debian 12's is older.
OLDEST_MAGIC=8.3.411

is_recent_magic() {
    local version
    version=$("$1" --version 2>/dev/null) || return 1
    [[ $version =~ [0-9]+\.[0-9]+\.[0-9]+ ]] &&
        printf '%s\n' "$OLDEST_MAGIC" "${BASH_REMATCH[0]}" | sort --version-sort --check=quiet
}

# Put a recent Magic on the PATH: the user's own, or else conda-forge's, which is installed under .venv.
use_recent_magic() {
    local prefix=$PWD/.venv/magic problem=
    is_recent_magic magic && return
    if ! is_recent_magic "$prefix/bin/magic"; then
        if command -v micromamba >/dev/null; then
            say "Installing Magic from conda-forge"
            rm -rf "$prefix"
            micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
                "magic>=$OLDEST_MAGIC" >&2 && is_recent_magic "$prefix/bin/magic" ||
                problem="micromamba could not install one"
        else
            problem="there is no micromamba to install one with"
        fi
    fi
    if [ -n "$problem" ]; then
        problem="Magic $OLDEST_MAGIC or later is not on the PATH, and $problem"
        [ "${CI:-}" != true ] || fail "$problem"
        say "$problem. The tests that need Magic will be skipped"
        return
    fi
    # Only Magic is linked: the other programs beside it, such as tclsh, would hide the system's.
    mkdir -p "$prefix/on-path"
    ln -sf ../bin/magic "$prefix/on-path/magic"
    export PATH=$prefix/on-path:$PATH
}

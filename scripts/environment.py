"""Make the project's own virtual environment. Needs nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extras: Iterable[str] = ()) -> None:
    """Install Weirbook and `extras` at the pinned versions, unless that is already done."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before pip can check the version
        sys.exit(f"Weirbook needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    wanted = set(extras)
    stamp = VENV / "installed.txt"
    recorded = stamp.read_text().split() if stamp.exists() and PYTHON.exists() else []
    if recorded[:1] == [_recipe()] and wanted <= set(recorded[1:]):
        return
    print(f"Installing into {VENV}. This needs the internet, once.", file=sys.stderr, flush=True)
    if not recorded:
        _create()
    names = sorted(wanted | set(recorded[1:]))
    target = f".[{','.join(names)}]" if names else "."
    install = [str(PYTHON), "-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", target]
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip's reason is above. Mend it and run this again.")
    stamp.write_text(" ".join([_recipe(), *names]))


def _recipe() -> str:
    # The folder counts too: an editable install breaks when the checkout is moved.
    files = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"".join([*files, os.fsencode(ROOT)])).hexdigest()


def _create() -> None:
    try:
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make {VENV}: {error}. On Debian or Ubuntu, install python3-venv.")


def hand_over(*arguments: str) -> None:
    """Go on in the environment's Python, so that Ctrl+C and the exit status are its own."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    try:
        sys.exit(subprocess.run(command).returncode)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    prepare(sys.argv[1:])

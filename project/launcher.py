"""The `weirbook` command. The wheel installs this file as `weirbook/__init__.py`."""

import sys
from pathlib import Path


def main() -> None:
    # `project` and `apps` are installed inside this folder, not in site-packages.
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    from project.cli import main as run_command

    run_command()

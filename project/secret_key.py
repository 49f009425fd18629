"""The installation's secret key, made on first use."""

import os
import secrets
from functools import cache
from pathlib import Path

from filelock import FileLock


@cache
def secret_key(data_dir: Path) -> str:
    path = data_dir / "secret-key"
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Two processes that start together must agree on one key.
    with FileLock(data_dir / "secret-key.lock"):
        if not path.exists() or not path.stat().st_size:
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
                file.write(secrets.token_urlsafe(50))
        return path.read_text().strip()

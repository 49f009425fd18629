"""Install what is needed and run the tests. Options go to pytest."""

import os
import shutil
import sys

from environment import ROOT, hand_over, prepare

if __name__ == "__main__":
    has_postgres = shutil.which("psql") or os.environ.get("WEIRBOOK_TEST_POSTGRES_URL")
    prepare(["test", "postgres"] if has_postgres else ["test"])
    os.chdir(ROOT)
    hand_over("-m", "pytest", *sys.argv[1:])

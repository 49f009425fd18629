"""Install what is needed and serve Weirbook. Options go to `weirbook serve`."""

import os
import sys

from environment import ROOT, hand_over, prepare

if __name__ == "__main__":
    prepare(["postgres"] if os.environ.get("WEIRBOOK_DATABASE_URL") else [])
    hand_over(str(ROOT / "manage.py"), "serve", *sys.argv[1:])

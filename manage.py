#!/usr/bin/env python3
"""The `weirbook` command, for a checkout."""

from project.cli import main

if __name__ == "__main__":
    main()

#!/usr/bin/env python
"""Django's management commands. An installed copy has them as `tholos manage`."""

import sys

from tholos.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))

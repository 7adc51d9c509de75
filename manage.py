#!/usr/bin/env python
"""The same as the `matchsite` command."""

import sys

from matchsite.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

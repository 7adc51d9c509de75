"""How many random cases a test tries. MATCHSITE_TEST_DEPTH=10 tries ten times as many."""

import os

DEPTH = int(os.environ.get("MATCHSITE_TEST_DEPTH", 1))


def seeds(count):
    return range(count * DEPTH)

import ast
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[2]
OURS = {"algorithms", "matchsite"}


def installed_with_matchsite():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    seen, waiting = set(), [Requirement(line) for line in project["dependencies"]]
    while waiting:
        wanted = waiting.pop()
        if (key := (canonicalize_name(wanted.name), frozenset(wanted.extras))) not in seen:
            seen.add(key)
            for needed in map(Requirement, metadata.requires(wanted.name) or []):
                if not needed.marker or any(needed.marker.evaluate({"extra": e}) for e in ["", *key[1]]):
                    waiting.append(needed)
    return {name for name, _ in seen}


def test_the_product_imports_nothing_that_only_the_tests_install():
    imported = set()
    for path in (path for package in OURS for path in (CHECKOUT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    present, providers = installed_with_matchsite(), metadata.packages_distributions()
    outside = imported - OURS - sys.stdlib_module_names
    assert "django" in outside
    assert not {name for name in outside if not present & set(map(canonicalize_name, providers[name]))}

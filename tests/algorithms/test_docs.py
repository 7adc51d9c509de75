import doctest
import re
from pathlib import Path

import pytest

import algorithms
from algorithms import selection

DOCS = Path(__file__).parents[2] / "docs"
LIBRARY = (DOCS / "library.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in sorted(DOCS.rglob("*.md")) if b"```pycon" in page.read_bytes()]
)
def test_the_library_examples_run_as_shown(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted
    assert not failed


def test_every_public_name_is_documented():
    assert [name for name in algorithms.__all__ if f"`{name}" not in LIBRARY] == []


def test_the_table_of_methods_is_the_librarys_own():
    section = (DOCS / "methods.md").read_text(encoding="utf-8").split("\n## ")[0]
    assert [line for line in section.splitlines() if line.startswith("| `")] == [
        f"| `{m.name}` | {m.title} | {', '.join(m.kinds)} | {m.promise} | {m.cost} | {m.source} |"
        for m in algorithms.METHODS
    ]


def test_the_selection_module_and_its_rules_are_documented():
    assert [name for name in selection.__all__ if f"`{name}" not in LIBRARY] == []
    for r in selection.RULES:
        assert f"| `{r.key}` | {r.phase} | {r.default} | {r.least} to {r.most:,} | {r.help} |" in LIBRARY

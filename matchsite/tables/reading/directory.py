"""Who is meant by a reference that is not exactly an id."""

import re
import unicodedata
from collections import defaultdict

from matchsite.tables.dataset import Role

# A space between digits counts: "1 2" is not project 12.
_IDLE_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")


def folded(text: str) -> str:
    return _IDLE_SPACE.sub("", " ".join(unicodedata.normalize("NFC", text.casefold()).split()))


class Directory:
    def __init__(self) -> None:
        self._labels: dict[Role, dict[str, set[str]]] = defaultdict(dict)
        self._owners: dict[tuple[Role, str], dict[str, None]] = defaultdict(dict)

    def add(self, role: Role, key: str, name: str | None, email: str | None) -> None:
        """Enter someone, in place of what was known about them."""
        for label in self._labels[role].get(key, ()):
            del self._owners[role, label][key]
        labels = [key, email or ""]
        if name:
            labels += [name, f"{key} {name}", f"{key}: {name}", f"{key} - {name}", f"{name} ({key})"]
        self._labels[role][key] = {folded(label) for label in labels if label}
        for label in self._labels[role][key]:
            self._owners[role, label][key] = None

    def find(self, role: Role, text: str) -> list[str]:
        """Whoever has exactly this id, or else all whom the text may mean."""
        if text in self._labels[role]:
            return [text]
        return list(self._owners.get((role, folded(text)), ()))

    def lacks(self, role: Role, text: str) -> bool:
        """The side has people, and this is none of them."""
        return bool(self._labels[role]) and not self.find(role, text)

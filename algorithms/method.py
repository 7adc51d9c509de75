"""What a row of the table of methods says."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from algorithms.market import MarketError, is_whole, shown, suggestion
from algorithms.request import Found, Request, Solution

Solver = Callable[[Any, Request], Solution | Found]


@dataclass(frozen=True, kw_only=True)
class Option:
    """A keyword of `solve`. Its value is true or false (a flag), one of `choices`, a list of them in
    order of priority, a whole number from 1 (a count), or a number for each of some students."""

    name: str
    title: str
    help: str
    type: Literal["flag", "choice", "choices", "count", "by-student"]
    default: Any = None
    choices: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Each value with its label."""

    @property
    def flag(self) -> str:
        """Its name on the command line, where a list is given one value at a time."""
        name = self.name.removesuffix("s") if self.type == "choices" else self.name
        return f"--{name.replace('_', '-')}"

    def checked(self, value: Any) -> Any:
        if value is None:
            return self.default
        if self.type == "choice":
            return self._chosen(value)
        if self.type == "choices" and isinstance(value, list | tuple) and value:
            return tuple(dict.fromkeys(map(self._chosen, value)))
        if self.type == "flag" and isinstance(value, bool):
            return value
        if self.type == "count" and is_whole(value) and value >= 1:
            return int(value)
        if self.type == "by-student" and isinstance(value, Mapping):
            return value
        wanted = {
            "flag": "true or false",
            "choices": f"a list of one or more of {', '.join(self.choices)}",
            "count": "a whole number, 1 or more",
            "by-student": "an object with a number for each student's id",
        }
        raise MarketError(f"{self.name}: must be {wanted[self.type]}, not {shown(value)}")

    def _chosen(self, value: Any) -> str:
        if isinstance(value, str) and value in self.choices:
            return value
        raise MarketError(f"{self.name}: unknown value {shown(value)}; {suggestion(value, self.choices)}")


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to match. `title` and `promise` are for staff. One that `searches` heeds a time limit."""

    name: str
    title: str
    promise: str
    cost: str
    source: str
    options: tuple[Option, ...] = ()
    searches: bool = False
    family: str = "Stable"
    """The heading under which a form lists it."""
    stable: bool = True
    """Whether stability is part of its promise."""
    conditions: bool = False
    """Whether it honours a two-sided market's `require` and `avoid`. If not, it refuses them."""
    solvers: Mapping[str, Solver] = field(repr=False, compare=False)
    kinds: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "kinds", tuple(self.solvers))

    def checked_options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return every option's value, with the default for those not given."""
        names = [option.name for option in self.options]
        for name in given:
            if name not in names:
                hint = suggestion(name, names)
                raise MarketError(f"options: unknown option {shown(name)} for {self.name}; {hint}")
        return {option.name: option.checked(given.get(option.name)) for option in self.options}

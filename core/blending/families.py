"""Named families of functions, and the text that picks a member: `sine(3)`, `lambda_mu(2, 5)`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..checks import as_number, check_count
from ..limits import MAX_SPEC_LENGTH

Member = TypeVar("Member")
_SPEC = re.compile(r"([a-z][a-z_-]*)(?:\((.*)\))?")


@dataclass(frozen=True)
class Parameter:
    """One number of a family. An int default makes it whole; sliders then step over the odd numbers."""

    name: str
    label: str
    description: str
    default: float
    low: float
    high: float
    soft_high: float | None = None

    @property
    def whole(self) -> bool:
        return isinstance(self.default, int)

    def parse(self, text: str, family: str) -> float:
        name = f"{self.label} of {family}"
        try:
            number = float(text)
        except ValueError:
            raise ValueError(f"{name} must be a number, not {text!r}") from None
        as_number(number, name, self.low, self.high)
        if self.whole and not number.is_integer():
            raise ValueError(f"{name} must be a whole number, not {text}")
        return int(number) if self.whole else number


@dataclass(frozen=True)
class Family(Generic[Member]):
    """A φ or a base system. `make` takes a value for each parameter."""

    name: str
    label: str
    description: str
    parameters: tuple[Parameter, ...]
    make: Callable[..., Member]

    @property
    def defaults(self) -> tuple[float, ...]:
        return tuple(parameter.default for parameter in self.parameters)

    def spec(self, *values: float) -> str:
        """The text for these values; the bare name stands for the defaults."""
        return f"{self.name}({', '.join(f'{value:.6g}' for value in values)})" if values else self.name


class Registry(Generic[Member]):
    """The families of one kind. Panels, operators, the node group and the property tests all list it."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._families: dict[str, Family[Member]] = {}

    def __iter__(self) -> Iterator[Family[Member]]:
        return iter(self._families.values())

    def add(self, label: str, description: str, *parameters: Parameter) -> Callable[[Callable[..., Member]], Any]:
        """Decorate a function to make it a family of the same name. Add new ones last: files store their order."""

        def decorate(make: Callable[..., Member]) -> Callable[..., Member]:
            name = make.__name__
            self._families[name.replace("_", "")] = Family(name, label, description, parameters, make)
            return make

        return decorate

    def parse(self, spec: str) -> tuple[Family[Member], tuple[float, ...]] | None:
        """The family and values in `spec`, or None if it names no family. Bad values are refused."""
        check_count(len(spec), MAX_SPEC_LENGTH, f"characters in {self.kind}")
        match = _SPEC.fullmatch("".join(spec.lower().split()))
        family = match and self._families.get(re.sub("[_-]", "", match[1]))
        if not match or not family:
            return None
        if not match[2]:
            return family, family.defaults
        texts = match[2].split(",")
        if len(texts) != len(family.parameters):
            raise ValueError(f"{family.name} takes {len(family.parameters)} parameter(s), not {len(texts)}")
        return family, tuple(p.parse(text, family.name) for p, text in zip(family.parameters, texts, strict=True))

    def unknown(self, spec: object) -> str:
        """The message for a spec that names no family."""
        return f"Unknown {self.kind} {spec!r}: use one of {', '.join(family.name for family in self)}"

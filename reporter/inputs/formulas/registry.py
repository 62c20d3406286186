"""What a formula's function is: a Python function whose annotations say what it accepts.

A series' index is its span, and NaN inside it is a gap. Each function therefore cuts off the periods
that it cannot compute, such as the first of a difference, and never leaves them as NaN.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar, get_args, get_origin

import pandas as pd

from reporter.errors import BadData, did_you_mean
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency

Values: TypeAlias = pd.Series | pd.DataFrame
Operand: TypeAlias = pd.Series | pd.DataFrame | float
F = TypeVar("F", bound=Callable[..., Any])

_MAX_COUNT = 10_000
_KINDS = {pd.Series: "a series", pd.DataFrame: "a panel", float: "a number", str: "text in quotes"}


@dataclass(frozen=True)
class Noted:
    """A result with something that the report must say about how it was made."""

    values: Values
    kind: Literal["filled", "interpolated", "spliced", "volatility", "fallback", "seasonal"]
    note: str


@dataclass(frozen=True)
class Function:
    name: str
    run: Callable[..., Any]
    parameters: tuple[inspect.Parameter, ...]
    takes_mergers: bool
    fills: bool
    backward: bool
    mixes: bool = False

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(parameter.name for parameter in self.parameters)})"

    def check_count(self, count: int) -> None:
        required = sum(parameter.default is parameter.empty for parameter in self.parameters)
        if not required <= count <= len(self.parameters):
            how = "few" if count < required else "many"
            raise BadData(f"{self.name}() has too {how} arguments. Write {self.usage}.")

    def bind(self, arguments: list[Any]) -> list[Any]:
        """The arguments as the function wants them, with data of one frequency."""
        data = [] if self.mixes else [item for item in arguments if isinstance(item, Values)]
        found = list(dict.fromkeys(map(frequency, data)))
        if found == ["Y"] and len({item.index.freqstr for item in data}) > 1:
            raise BadData("it mixes years that end in different months. Convert both with to_quarterly().")
        if len(found) > 1:
            raise BadData(
                f"it mixes {' and '.join(FREQUENCY_NAMES[code] for code in found)} data. Convert one side "
                "first, with a function such as month_mean(), quarter_end() or to_quarterly()."
            )
        return [self._convert(*pair) for pair in zip(self.parameters, arguments, strict=False)]

    def _convert(self, parameter: inspect.Parameter, value: Any) -> Any:
        wanted = parameter.annotation
        if wanted is int:
            if isinstance(value, float) and value.is_integer() and 1 <= value <= _MAX_COUNT:
                return int(value)
            raise BadData(f"{parameter.name} must be a whole number from 1 to {_MAX_COUNT:,}.")
        if get_origin(wanted) is Literal:
            if isinstance(value, str) and value in get_args(wanted):
                return value
            hint = did_you_mean(value if isinstance(value, str) else "", get_args(wanted))
            raise BadData(f"{parameter.name} is not one of the known words. {hint}")
        if not isinstance(value, wanted):
            kinds = " or ".join(_KINDS[kind] for kind in get_args(wanted) or [wanted])
            raise BadData(f"{parameter.name} must be {kinds}.")
        return value


FUNCTIONS: dict[str, Function] = {}


def function(
    name: str = "", fills: bool = False, backward: bool = True, mixes: bool = False
) -> Callable[[F], F]:
    """Adds a function to the language. One that `fills` may be given a panel with gaps.

    It is `backward` if later data changes none of its values, and it has no value beyond its data's end.
    One that `mixes` may be given data of several frequencies.
    """

    def register(run: F) -> F:
        parameters = inspect.signature(run).parameters
        positional = tuple(p for p in parameters.values() if p.kind is not p.KEYWORD_ONLY)
        known_as = name or run.__name__
        takes_mergers = "mergers" in parameters
        FUNCTIONS[known_as] = Function(known_as, run, positional, takes_mergers, fills, backward, mixes)
        return run

    return register

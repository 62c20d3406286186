"""The small types that every part of the definition is made of."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from reporter.toolkit.terms import term


def named(key: str) -> Any:
    """A setting whose default is one of the terms."""
    return Field(default_factory=lambda: term(f"names.{key}"))


class Settings(BaseModel):
    """A table of the definition. Unknown keys are mistakes."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def reduced(self) -> Self | None:
        """The table made consistent after an absent series took its parts, or None if too few are left."""
        return self


def one_line(text: str) -> str:
    """Line breaks, control and private-use characters become spaces, so text is safe in any output."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f\ue000-\uf8ff]+", " ", text).strip()


def _shaped(pattern: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f'"{one_line(text)}" is not {example}')
        return text

    return AfterValidator(check)


def _as_text(value: Any) -> Any:
    """TOML reads an unquoted 2005 as a number and 2005-01-31 as a date."""
    return value if isinstance(value, list | dict) else str(value)


_YEAR = r"(1[89]|2[01])\d\d"
_MONTH = rf"{_YEAR}-(0[1-9]|1[0-2])"
QUARTER_PATTERN = rf"{_YEAR}Q[1-4]"

Text = Annotated[str, AfterValidator(one_line)]
Name = Annotated[
    str, _shaped(r"[A-Za-z_][A-Za-z0-9_]*", "a name made of letters, digits and _ that starts with a letter")
]
Month = Annotated[str, BeforeValidator(_as_text), _shaped(_MONTH, 'a month such as "2006-12"')]
Quarter = Annotated[str, BeforeValidator(_as_text), _shaped(QUARTER_PATTERN, 'a quarter such as "2006Q4"')]
AnyPeriod = Annotated[
    str,
    BeforeValidator(_as_text),
    _shaped(rf"{_YEAR}|{_MONTH}|{QUARTER_PATTERN}", 'a year, quarter or month: "2006", "2006Q4", "2006-12"'),
]
Colour = Annotated[str, _shaped(r"#[0-9A-Fa-f]{6}", 'a colour such as "#12355b"')]
WebAddress = Annotated[
    str, _shaped(r"(https?|file)://[^\s<>\"]+", 'a web address such as "https://intranet.example/fsr/"')
]
ADDRESS_PATTERN = r"[A-Za-z0-9_+'-]+(\.[A-Za-z0-9_+'-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*"
Address = Annotated[str, _shaped(ADDRESS_PATTERN, 'one email address, such as "name@bank.example"')]
Lags = Annotated[list[Annotated[int, Field(ge=0, le=36)]], AfterValidator(lambda lags: sorted(set(lags)))]


class Formula(Settings):
    """A formula with the words that readers see. `stand_in` names the paper's variable that it replaces."""

    formula: str
    label: Annotated[Text, Field(min_length=1)]
    unit: Text = ""
    stand_in: Text = ""


class SignedIndicator(Formula):
    sign: Literal["+", "-"] = "+"

    @property
    def direction(self) -> int:
        return 1 if self.sign == "+" else -1

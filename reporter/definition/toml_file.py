"""Reads a TOML file into typed settings, and says in a user's words what is wrong with it."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from reporter.errors import Problem, UserError, did_you_mean

Model = TypeVar("Model", bound=BaseModel)

_EXAMPLES: dict[str, object] = {
    **{"country": "South Africa", "file": "inputs.xlsx", "start": "2008-09", "end": "2009-06"},
    **{"rise": "risk", "smoothing": 1600, "grade": 3, "reason": "Why the grade is changed"},
}
_FORMS = {
    "list_type": "Put it in square brackets.",
    "string_type": "Put it in straight quotes.",
    "bool_parsing": "Write true or false.",
    "tuple_type": 'Give two values, as in ["first", "second"].',
}
_OF_INDICATORS = {"markets": "markets.equity", "groups": "groups.soundness", "components": "", "activity": ""}


def read_text(path: Path, shown: str) -> str:
    """A file that a person typed: UTF-8, or UTF-16 with its mark, as Notepad can save it."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise UserError(
            Problem(
                shown, "", f"Cannot be read ({error.strerror}).", "Check that it is there and not locked."
            )
        ) from None
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise UserError(
            Problem(shown, f"line {line}", "The text is not UTF-8.", "Save the file with the encoding UTF-8.")
        ) from None
    return text.replace("\r\n", "\n")


def read_toml(path: Path, shown: str) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, shown))
    except RecursionError:
        raise UserError(Problem(shown, "", "The brackets are nested too deeply.", "Flatten them.")) from None
    except tomllib.TOMLDecodeError as error:
        message, _, place = str(error).rstrip(")").partition(" (at ")
        fix = "Put text in straight quotes, write paths with /, and give each key once."
        raise UserError(Problem(shown, place, f"This is not valid TOML: {message}.", fix)) from None


def validate(model: type[Model], table: dict[str, Any], shown: str) -> Model:
    try:
        return model.model_validate(table)
    except ValidationError as error:
        raise UserError(*(_explain(model, detail, shown) for detail in error.errors())) from None


def _explain(model: type[BaseModel], detail: Mapping[str, Any], shown: str) -> Problem:
    path = [part for part in detail["loc"] if part != "[key]"]
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in path)
    if detail["type"] == "extra_forbidden":
        return Problem(shown, place, "Unknown key.", did_you_mean(path[-1], keys_at(model, path[:-1])))
    if detail["type"] == "missing":
        return Problem(shown, place, "This key is required.", _suggestion(path))
    if detail["type"] == "too_short" and isinstance(detail["input"], dict):
        return Problem(
            shown, place, "There is nothing under this heading.", "Add an entry, or delete the heading."
        )
    if detail["type"] == "value_error":
        message = detail["msg"].removeprefix("Value error, ").rstrip(". ")
        return Problem(shown, place, message if message.endswith("?") else f"{message}.")
    if detail["type"] == "too_short" and not detail["input"]:
        return Problem(shown, place, "The list is empty.", "Give it an item, or delete the line.")
    if place == "format_version":
        return Problem(shown, place, "This format is newer than this version of fsr.", "Upgrade fsr.")
    message = re.sub(r"a valid dictionary.*", "a table of keys", detail["msg"])
    message = re.sub(r"a valid integer.*", "a whole number", message).partition(", unable to")[0]
    return Problem(
        shown,
        place,
        f"{message.replace('Input should', 'The value should')}.",
        _FORMS.get(detail["type"], ""),
    )


def example_for(path: Sequence[Any]) -> object:
    """A value that the missing key at `path` could have. None where it takes a table or a list."""
    key, owner = path[-1], str(path[-2]) if len(path) > 1 else ""
    if key in ("label", "name"):
        return "Global financial crisis" if owner.isdigit() else owner.replace("_", " ").capitalize()
    if key == "formula" or owner == "banks":
        return owner if key == "formula" else key
    return _EXAMPLES.get(key)


def _suggestion(path: Sequence[Any]) -> str:
    key = path[-1]
    if key in _OF_INDICATORS:
        heading = ".".join([*path[:-1], _OF_INDICATORS[key] or key])
        return (
            f'Add a table such as [{heading}], with a line like name = {{ formula = "...", label = "..." }}.'
        )
    if key == "report":
        return f'Add [report], with a line such as country = "{_EXAMPLES["country"]}".'
    if isinstance(key, int):
        return 'Give two values, as in ["first", "second"].'
    value = example_for(path)
    return (
        "Add it."
        if value is None
        else f"Add it, for example: {key} = {json.dumps(value, ensure_ascii=False)}"
    )


def keys_at(model: type[BaseModel], path: list[Any]) -> list[str]:
    """The keys allowed in the table at `path`. Parts that are not fields are names that the user chose."""
    for part in path:
        if part in model.model_fields:
            model = _table_type(model.model_fields[part].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _table_type(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_type, get_args(annotation))), None)

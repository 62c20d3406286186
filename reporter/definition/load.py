"""Loads the definition."""

from pathlib import Path

from reporter.definition.lines import with_lines
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.definition.toml_file import read_toml, validate
from reporter.errors import UserError


def load_definition(path: Path) -> Definition:
    """Raises `UserError` with every unknown key and wrong value in the file."""
    try:
        return validate(Definition, read_toml(path, DEFINITION_FILE), DEFINITION_FILE)
    except UserError as error:
        raise UserError(*with_lines(error.problems, path)) from None

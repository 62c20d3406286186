"""Reads a report's own copy of the terms."""

import re
from pathlib import Path

from babel import localedata

from reporter.definition.toml_file import read_toml
from reporter.errors import Problem, Problems, did_you_mean
from reporter.toolkit.terms import TERMS, packaged_terms

_VALUE = re.compile(r"\{\w+\}")


def read_terms(templates: Path) -> dict[str, str]:
    """Those that it gives, which need not be all. Each may use only the values that the packaged one does."""
    shown, known, problems = f"templates/{TERMS}", packaged_terms(), Problems()
    tables = read_toml(templates / TERMS, shown) if (templates / TERMS).is_file() else {}
    tables = {name: table if isinstance(table, dict) else {"": table} for name, table in tables.items()}
    own = {f"{name}.{key}": text for name, table in tables.items() for key, text in table.items()}
    for key, text in own.items():
        values = _VALUE.findall(known.get(key, ""))
        if key not in known:
            problems.add(Problem(shown, key, "There is no such term.", did_you_mean(key, known)))
        elif not isinstance(text, str) or set(re.findall(r"\{\w+\}|[{}]", text)) - set(values):
            fix = f"Write text in quotation marks, with {' and '.join(values) or 'nothing'} in braces."
            problems.add(Problem(shown, key, "This cannot be filled in.", fix))
        elif key.startswith(("units.", "numbering.", "grades.", "workbook.")) and not text.strip(" ,"):
            problems.add(Problem(shown, key, "This cannot be empty.", "Give its words, or delete the line."))
        elif key.startswith("locale.") and text not in localedata.locale_identifiers():
            problems.add(Problem(shown, key, f'There is no locale "{text}".', 'Write one such as "en_GB".'))
    problems.raise_if_any()
    return own

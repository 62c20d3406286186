"""The starter's files, for the series that were found."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from jinja2 import Environment, StrictUndefined

from reporter.definition.pruning import prune
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.examples.starter.countries import Country
from reporter.examples.starter.search import Found, candidates
from reporter.inputs.dataset import formula_inputs
from reporter.inputs.fetched.saved import saved_files


def starter_files(country: Country, found: Mapping[str, Found]) -> dict[str, bytes]:
    """The definition and the fetched series, by their paths in the report's folder."""
    files = {DEFINITION_FILE: _without_the_missing(_filled_in(country, found), found).encode("utf-8")}
    for name, each in found.items():
        saved = saved_files(name, each.download.origin, each.download.url, each.download.values)
        files |= {f"data/{path}": content for path, content in saved.items()}
    return files


def _filled_in(country: Country, found: Mapping[str, Found]) -> str:
    whole = {name: name for name in candidates()}
    whole |= {name: f"fill_linear({name})" for name, each in found.items() if each.usable.hasnans}
    units = whole | {name: f"1e6 * {whole[name]}" for name, each in found.items() if each.in_millions}
    environment = Environment(undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    environment.filters["quoted"] = lambda text: tomlkit.string(text).as_string()
    template = environment.from_string(Path(__file__).with_name("report.toml.j2").read_text(encoding="utf-8"))
    return template.render(country=country, found=found, x=whole, units=units)


def _without_the_missing(text: str, found: Mapping[str, Found]) -> str:
    document: Any = tomlkit.parse(text)
    missing = {name: {"file": name} for name in candidates() if name not in found}
    table = document.unwrap()
    full = Definition.model_validate(table | {"series": table["series"] | missing})
    kept, left_out = prune(full, missing, formula_inputs(full))
    used = {name for names in formula_inputs(kept).values() for name in names}
    for name in (name for name in found if name not in used):
        document["series"][name].comment("not used yet")
    for omission in left_out.outermost:
        *parents, key = omission.place.split(".")
        holder = document
        for parent in parents:
            holder = holder[parent]
        del holder[key]
    return re.sub(r"\n+(?=\[)", "\n\n", tomlkit.dumps(document)).rstrip() + "\n"

"""The example's definition, made neutral about the country and pointed at an empty workbook."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomlkit

from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.examples.workbook import WORKBOOK, blank_workbook

_PARTNER_LABELS = {"growth": "Real GDP growth, {}", "inflation": "Inflation, {}", "trade": "Trade with {}"}


def blank_files(example: str, country: str) -> dict[str, bytes]:
    """The definition and the workbook, by path. `blank.toml` lists the changes to the `example`."""
    changes = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    text = re.sub(
        r'file = "simulated_(\w+)\.csv"',
        lambda found: f'file = "{WORKBOOK}", sheet = "{found[1].capitalize()}"',
        example,
    )
    for pattern, replacement in changes["rewrite"]:
        text = re.sub(pattern, replacement, text)
    document: Any = tomlkit.parse(text)
    document["report"]["country"] = country
    _number_the_partners(document["series"])
    for number, episode in reversed(list(enumerate(document["episodes"]))):
        if episode["label"] not in changes["episodes"]:
            del document["episodes"][number]
    text = changes["heading"] + tomlkit.dumps(document)
    workbook = blank_workbook(Definition.model_validate(document.unwrap()).series, changes["matter_most"])
    return {DEFINITION_FILE: text.encode("utf-8"), f"data/{WORKBOOK}": workbook}


def _number_the_partners(series: dict[str, Any]) -> None:
    """The columns keep the names of the example's trading partners, and may hold any country's."""
    stems = (name.removesuffix("_growth") for name in series if name.endswith("_growth"))
    for number, partner in enumerate([stem for stem in stems if f"{stem}_trade" in series], 1):
        for measure, label in _PARTNER_LABELS.items():
            series[f"{partner}_{measure}"]["label"] = label.format(f"trading partner {number}")

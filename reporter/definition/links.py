"""How the tables of a definition refer to one another, and the mistakes that lie between them."""

import re
from collections.abc import Iterator

from reporter.definition.models import MODEL_IDS
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import Problem, did_you_mean

_RESERVED = {"period", "jfsi", "ciss", "afsi", "cfmi", "credit_gap", "quarter", "series", "ref"}
_GROWTH = "models.growth"
_NO_FILE_ON_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)

USELESS_WITHOUT = {"models.ciss_forecast.growth_forecast": _GROWTH, "banks.bonds": "banks.bond_duration"}
"""Optional formulas that go when another does."""


def cross_check(definition: Definition) -> list[Problem]:
    """Mistakes such as a model of an index that is not defined."""
    checks = (*_names(definition), *_fetched(definition), *_models(definition), *_mergers(definition))
    return [Problem(DEFINITION_FILE, *found) for found in checks]


def fetched_name_problems(definition: Definition) -> list[Problem]:
    """A fetched series gives its name to a file."""
    return [Problem(DEFINITION_FILE, *found) for found in _fetched(definition)]


def model_needs(d: Definition) -> dict[str, list[str]]:
    """The places in the definition that each of its models cannot do without."""
    return {name: table.needs for name in MODEL_IDS if (table := getattr(d.models, name))}


def without_baseless_models(d: Definition) -> Definition:
    """Without the models of an index that is not defined, which `cross_check` reports."""
    baseless = [name for name, needs in model_needs(d).items() if not all(map(d.has, set(needs) - {_GROWTH}))]
    return d.model_copy(update={"models": d.models.model_copy(update=dict.fromkeys(baseless))})


def without_loose_ends(d: Definition, full: Definition) -> Definition:
    """What is left of the `full` definition, without the settings that refer to what has gone."""
    changes: dict[str, object] = {}
    if d.early_warning.pairs:
        gone = set(_comparable(full)) - set(_comparable(d))
        pairs = [pair for pair in d.early_warning.pairs if gone.isdisjoint(pair)]
        changes["early_warning"] = d.early_warning.model_copy(update={"pairs": pairs})
    if _uses_mergers(full) and not _uses_mergers(d):
        changes["mergers"] = {}
    return d.model_copy(update=changes)


def _comparable(d: Definition) -> list[str]:
    return [*d.composites, *(["cfmi"] if "cfm" in d.composites else [])]


def _uses_mergers(d: Definition) -> bool:
    return any("merged" in text for text in d.all_formulas().values())


def _names(d: Definition) -> Iterator[tuple[str, str, str]]:
    if not d.reports_anything():
        yield "", "The definition has no index.", "Add at least one, such as [jfsi] or [afsi]."
    for name in sorted(d.formulas.keys() & d.series.keys()):
        yield f"formulas.{name}", "A series has this name too.", "Rename one of them."
    for name in d.composites:
        if name in _RESERVED or name.startswith("absorption_"):
            yield f"composites.{name}", "This name is in use for something else.", "Choose another."
    known = _comparable(d)
    for name in {name for pair in d.early_warning.pairs or [] for name in pair} - set(known):
        yield "early_warning.pairs", f'There is no composite "{name}".', did_you_mean(name, known)
    first_use: dict[tuple[str, str], str] = {}
    for place, indicator in d.indicators().items():
        table = ".".join(place.split(".")[: 1 if place.startswith(("jfsi", "ciss", "afsi")) else 2])
        if (first := first_use.setdefault((table, indicator.label), place)) != place:
            yield (
                place,
                f"{first} has the same label.",
                "Give each its own, so that readers can tell them apart.",
            )


def _fetched(d: Definition) -> Iterator[tuple[str, str, str]]:
    first_use: dict[str, str] = {}
    for name in d.fetched():
        if _NO_FILE_ON_WINDOWS.fullmatch(name):
            yield f"series.{name}", "Windows allows no file of this name.", "Rename the series."
        if (first := first_use.setdefault(name.lower(), name)) != name:
            yield f"series.{name}", f'Its file would be that of "{first}" on Windows.', "Rename one of them."


def _models(d: Definition) -> Iterator[tuple[str, str, str]]:
    for name, needs in model_needs(d).items():
        place, model = f"models.{name}", getattr(d.models, name)
        for need in dict.fromkeys([*needs, *([_GROWTH] if getattr(model, "growth_forecast", None) else [])]):
            if d.has(need):
                continue
            if need == _GROWTH:
                fix = 'Give a "growth" formula under [models], or remove it.'
                yield place, "It needs real GDP growth.", fix
            elif composite := need.partition(".")[2]:
                yield place, f'It needs the composite "{composite}".', 'Define it, or set "composites".'
            else:
                yield place, f"It needs [{need}].", "Define that, or remove the model."
        if name.startswith("vecm") and (model.rank or 0) > len(model.composites) + 1:
            yield f"{place}.rank", "The rank exceeds the number of variables.", "Lower it."


def _mergers(d: Definition) -> Iterator[tuple[str, str, str]]:
    if d.mergers and not _uses_mergers(d):
        yield "mergers", "No formula uses the mergers.", "Wrap the banks' accounts in merged()."

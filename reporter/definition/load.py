"""Loads the definition, and checks that its parts refer to one another correctly."""

from collections.abc import Iterator
from pathlib import Path

from reporter.definition.models import MODEL_IDS
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.definition.toml_file import read_toml, validate
from reporter.errors import Problem, did_you_mean

_RESERVED = {"period", "jfsi", "ciss", "afsi", "cfmi", "credit_gap", "quarter", "series", "ref"}
_NEED_GROWTH = ("growth_regression", "threshold_var", "markov_switching", "state_space_switching")


def load_definition(path: Path) -> Definition:
    """Raises `UserError` with every unknown key and wrong value in the file."""
    return validate(Definition, read_toml(path, DEFINITION_FILE), DEFINITION_FILE)


def cross_check(definition: Definition) -> list[Problem]:
    """Mistakes that lie between tables, such as a model of an index that is not defined."""
    checks = (*_names(definition), *_models(definition), *_mergers(definition))
    return [Problem(DEFINITION_FILE, *found) for found in checks]


def _names(d: Definition) -> Iterator[tuple[str, str, str]]:
    if not (d.jfsi or d.ciss or d.afsi or d.composites or d.credit_gap or d.absorption):
        yield "", "The definition has no index.", "Add at least one, such as [jfsi] or [afsi]."
    for name in sorted(d.formulas.keys() & d.series.keys()):
        yield f"formulas.{name}", "A series has this name too.", "Rename one of them."
    for name in d.composites:
        if name in _RESERVED or name.startswith("absorption_"):
            yield f"composites.{name}", "This name is in use for something else.", "Choose another."
    known = [*d.composites, *(["cfmi"] if "cfm" in d.composites else [])]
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


def _models(d: Definition) -> Iterator[tuple[str, str, str]]:
    needs = {"growth_regression": "jfsi", "afsi_forecast": "afsi", "absorption_lead_lag": "absorption"}
    for name in MODEL_IDS:
        if (model := getattr(d.models, name)) is None:
            continue
        place = f"models.{name}"
        if name.startswith("vecm"):
            for composite in set(model.composites) - set(d.composites):
                yield place, f'It needs the composite "{composite}".', 'Define it, or set "composites".'
            if (model.rank or 0) > len(model.composites) + 1:
                yield f"{place}.rank", "The rank exceeds the number of variables.", "Lower it."
            continue
        index = model.stress if name == "growth_at_risk" else needs.get(name, "ciss")
        if not getattr(d, index):
            yield place, f"It needs [{index}].", "Define that, or remove the model."
        uses_growth = name in (*_NEED_GROWTH, "growth_at_risk") or getattr(model, "growth_forecast", None)
        if uses_growth and not d.models.growth:
            yield place, "It needs real GDP growth.", 'Give a "growth" formula under [models], or remove it.'


def _mergers(d: Definition) -> Iterator[tuple[str, str, str]]:
    if d.mergers and not any("merged" in text for text in d.all_formulas().values()):
        yield "mergers", "No formula uses the mergers.", "Wrap the banks' accounts in merged()."

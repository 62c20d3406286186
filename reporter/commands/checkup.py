"""Every mistake in a report's definition and data, and the likely slips that are not mistakes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from reporter.analysis import Checked, check
from reporter.assessment.readings import unfinished
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import Problem, Problems
from reporter.folder import Folder
from reporter.inputs.formulas.registry import Values
from reporter.inputs.slips import find_slips
from reporter.inputs.sources import read_series
from reporter.outputs.assets import logo_path
from reporter.outputs.commentary import misnamed_folders
from reporter.pipeline import parse_quarter
from reporter.toolkit.periods import starting, up_to

_FAINTEST_COMPOSITE = 0.005
"""With smaller changes than this, a composite would print as unchanged in nearly every quarter."""


@dataclass(frozen=True)
class Checkup:
    """`checked` is None where there are `problems`."""

    problems: list[Problem]
    warnings: list[Problem]
    checked: Checked | None


def checkup(root: Path | str, quarter: str | None = None) -> Checkup:
    """Raises `UserError` only if the definition itself cannot be read."""
    folder, problems, checked = Folder(Path(root)), Problems(), None
    materials, quarter = folder.materials(), parse_quarter(quarter)
    with problems.collect():
        checked = check(materials, quarter)
    if materials.definition.report.logo:
        with problems.collect():
            logo_path(materials, folder)
    problems.found += misnamed_folders(materials.content, str(checked.quarter)) if checked else []
    raw = checked.raw if checked else read_series(materials, Problems())
    warnings = list(_slips(materials.definition, raw, checked))
    warnings += (
        [Problem("", "", text) for text in unfinished(checked.gauges, checked.quarter)] if checked else []
    )
    for name, result in checked.indices.composites.items() if checked else []:
        if result.index.diff().std() < _FAINTEST_COMPOSITE:
            message = f"It barely moves, because {result.weights.idxmax()} is in very small units."
            warnings.append(
                Problem(DEFINITION_FILE, f"composites.{name}", message, "Give rates in per cent.")
            )
    secrecy = materials.definition.confidentiality
    if (
        checked
        and not secrecy.key
        and set(checked.data.sources.aliases.values()) - set(secrecy.names.values())
    ):
        message = "With no key, anyone who has fsr can match an alias to a bank’s name."
        warnings.append(
            Problem(DEFINITION_FILE, "confidentiality.key", message, "Set it to a long secret phrase.")
        )
    return Checkup(problems.found, warnings, None if problems.found else checked)


def _slips(definition: Definition, raw: Mapping[str, Values], checked: Checked | None) -> Iterator[Problem]:
    for name, values in raw.items():
        series = definition.series[name]
        values = starting(up_to(values, series.end) if series.end else values, series.start)
        latest = checked.quarter if checked and not series.end else None
        for slip in find_slips(values, latest) if len(values) else []:
            yield Problem(series.file, f'column "{series.column or name}", {slip.place}', slip.message)

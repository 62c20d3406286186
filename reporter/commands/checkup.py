"""Every mistake in a report's folder, the likely slips, and what the report will contain."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reporter.analysis import Checked, check
from reporter.assessment.readings import lapsed
from reporter.commands.contents import Prospect, contents
from reporter.commands.proofing import layout_problems, syntax_problems
from reporter.definition.lines import with_lines
from reporter.definition.report import DEFINITION_FILE
from reporter.definition.salvage import salvage
from reporter.definition.toml_file import read_toml
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Folder
from reporter.inputs.doubts import slips_in_files, unnamed
from reporter.inputs.sources import read_series
from reporter.outputs.assets import logo_path
from reporter.outputs.word.job import check_template
from reporter.pipeline import Progress, parse_quarter, silent
from reporter.storage.archive import edition_before


@dataclass(frozen=True)
class Checkup:
    """`checked` and `contents` are None where there are `problems`."""

    problems: list[Problem]
    warnings: list[Problem]
    checked: Checked | None
    contents: Prospect | None = None


def checkup(
    root: Path | str, quarter: str | None = None, workers: int = 1, progress: Progress = silent
) -> Checkup:
    """Raises `UserError` only if the definition itself is at fault, with all else that can be found."""
    folder, problems, checked = Folder(Path(root)), Problems(), None
    folder.require_definition()
    quarter = parse_quarter(quarter)
    try:
        materials = folder.materials()
    except UserError as error:
        raise UserError(
            *error.problems, *_behind(folder, quarter), *syntax_problems(folder, quarter)
        ) from None
    with problems.collect():
        checked = check(materials, quarter)
    if materials.definition.report.logo:
        with problems.collect():
            logo_path(materials, folder)
    with problems.collect():
        check_template(materials)
    problems.found += (unparsed := syntax_problems(folder, str(checked.quarter) if checked else quarter))
    if checked:
        laid_out = layout_problems(folder, materials, quarter, str(checked.quarter), workers, progress)
        problems.found += [each for each in laid_out if each.file not in {p.file for p in unparsed}]
    found = with_lines(dict.fromkeys(problems.found), folder.definition_file)
    if checked:
        warnings = checked.warnings + _lapsed(folder, checked)
    else:
        slips = slips_in_files(materials.definition, read_series(materials, Problems()), None)
        warnings = with_lines([*slips, *unnamed(materials.definition)], folder.definition_file)
    if found or not checked:
        return Checkup(found, warnings, None)
    return Checkup([], warnings, checked, contents(checked, materials.definition))


def _behind(folder: Folder, quarter: str | None) -> list[Problem]:
    """The problems that would come to light once the definition's own keys and values were mended."""
    salvaged = None
    with suppress(UserError):
        salvaged = salvage(read_toml(folder.definition_file, DEFINITION_FILE))
    if salvaged is None:
        return []
    problems = Problems()
    with problems.collect():
        check(folder.materials_of(salvaged.definition), quarter)
    return with_lines(salvaged.real(problems.found), folder.definition_file)


def _lapsed(folder: Folder, checked: Checked) -> list[Problem]:
    """The last edition's overrides that this quarter does not renew."""
    try:
        readings = checked.readings(edition_before(folder.editions, checked.quarter))
    except UserError as error:
        return list(error.problems)
    return [Problem("", "", text) for text in lapsed(readings)]

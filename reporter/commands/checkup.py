"""Every mistake in a report's folder, the likely slips, and what the report will contain."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reporter.analysis import Checked, check
from reporter.assessment.readings import lapsed
from reporter.commands.contents import Contents, contents
from reporter.commands.proofing import layout_problems, syntax_problems
from reporter.definition.lines import with_lines
from reporter.definition.report import DEFINITION_FILE, UNNAMED_COUNTRY, Definition
from reporter.definition.salvage import salvage
from reporter.definition.toml_file import read_toml
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Folder, Materials
from reporter.inputs.quarter import holding_back
from reporter.inputs.slips import find_slips
from reporter.inputs.sources import read_series
from reporter.outputs.assets import logo_path
from reporter.outputs.word.job import check_template
from reporter.pipeline import Progress, parse_quarter, silent
from reporter.storage.archive import edition_before
from reporter.toolkit.periods import starting, up_to


@dataclass(frozen=True)
class Checkup:
    """`checked` and `contents` are None where there are `problems`."""

    problems: list[Problem]
    warnings: list[Problem]
    checked: Checked | None
    contents: Contents | None = None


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
    warnings = [*_slips(materials, checked), *_doubts(materials.definition, checked)]
    warnings += _lapsed(folder, checked) if checked else []
    warnings += _held_back(checked) if checked and not quarter else []
    warnings = with_lines(warnings, folder.definition_file)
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


def _held_back(checked: Checked) -> Iterator[Problem]:
    for name, end in holding_back(checked.data, checked.quarter).items():
        message = f"It ends in {end}, which holds the report at {checked.quarter}. Other series run later."
        yield Problem(DEFINITION_FILE, f"series.{name}", message, "Add its newer values, or do without it.")


def _lapsed(folder: Folder, checked: Checked) -> list[Problem]:
    """The last edition's overrides that this quarter does not renew."""
    try:
        readings = checked.readings(edition_before(folder.editions, checked.quarter))
    except UserError as error:
        return list(error.problems)
    return [Problem("", "", text) for text in lapsed(readings)]


def _slips(materials: Materials, checked: Checked | None) -> Iterator[Problem]:
    for name, values in (checked.raw if checked else read_series(materials, Problems())).items():
        series = materials.definition.series[name]
        values = starting(up_to(values, series.end) if series.end else values, series.start)
        latest = checked.quarter if checked and not series.end else None
        for slip in find_slips(values, latest) if len(values) else []:
            yield Problem(series.file, f'column "{series.column or name}", {slip.place}', slip.message)


def _doubts(definition: Definition, checked: Checked | None) -> Iterator[Problem]:
    if definition.report.country == UNNAMED_COUNTRY:
        yield Problem(DEFINITION_FILE, "report.country", "The report has no country’s name yet.", "Give it.")
    if not checked:
        return
    yield from checked.warnings
    sources, secrecy = checked.data.sources, definition.confidentiality
    for name in (name for name, retrieval in sources.fetched.items() if retrieval.edited):
        fix = '"fsr fetch" will overwrite it. To keep your changes, move it and give the series a "file".'
        yield Problem(definition.series[name].file, "", "It has been changed since it was fetched.", fix)
    if not secrecy.key and set(sources.aliases.values()) - set(secrecy.names.values()):
        message = "With no key, anyone who has fsr can match an alias to a bank’s name."
        yield Problem(DEFINITION_FILE, "confidentiality.key", message, "Set it to a long secret phrase.")

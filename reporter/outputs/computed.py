"""Every file that depends on the data and the definition alone. These are what the cache holds."""

from codecs import BOM_UTF8
from collections.abc import Callable, Sequence
from functools import partial

from reporter.analysis import Analysis
from reporter.chapter.charts.drawing import draw, unprintable
from reporter.chapter.charts.style import EMAIL, HALF, WIDE, Style
from reporter.chapter.compose import compose
from reporter.design.colours import readable
from reporter.indices.description import DataTable
from reporter.outputs.summary import results
from reporter.outputs.tables import data_tables, to_csv
from reporter.outputs.word.job import DRAWN
from reporter.outputs.workbook import workbook
from reporter.storage.cache import CHAPTER, EMAIL_CHART
from reporter.storage.results import Results
from reporter.toolkit.workers import Workers


def number_files(summary: Results, tables: Sequence[DataTable]) -> dict[str, bytes]:
    """`results.json` and the tables, by path."""
    files = {f"tables/{table.name}.csv": to_csv(table.frame) for table in tables}
    return files | {"results.json": summary.model_dump_json(indent=1).encode("utf-8")}


def computed_files(a: Analysis, workers: Workers) -> dict[str, bytes]:
    chapter, report = compose(a), a.definition.report
    style, figures = Style(readable(report.colour), report.simulated), chapter.figures()
    summary, tables = results(a), data_tables(a)
    jobs: dict[str, Callable[[], bytes]] = {"data.xlsx": partial(workbook, a, summary, tables)}
    for name, figure in figures.items():
        drawing = partial(draw, figure.chart, WIDE if figure.wide else HALF, style)
        jobs |= {f"charts/{name}.svg": drawing, f"{DRAWN}{name}.png": partial(drawing, "png")}
    chapter.warnings += unprintable(figure.chart for figure in figures.values())
    if shown := chapter.email_figure():
        jobs[EMAIL_CHART] = partial(draw, shown.chart, EMAIL, style, "png")
    files = (
        workers.run(jobs)
        | number_files(summary, tables)
        | {CHAPTER: chapter.model_dump_json().encode("utf-8")}
    )
    if "heatmap" in chapter.exhibits():
        files["charts/heatmap.csv"] = BOM_UTF8 + files["tables/grade_history.csv"]
    # Readers open these in Excel, which takes a file for UTF-8 only if it has the mark.
    return files | {
        f"charts/{name}.csv": BOM_UTF8 + to_csv(figure.chart.data()) for name, figure in figures.items()
    }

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
from reporter.outputs.workbook import workbook
from reporter.storage.cache import CHAPTER, DRAWN, EMAIL_CHART
from reporter.storage.results import Results
from reporter.storage.steps import Store, kept
from reporter.toolkit.workers import Workers


def number_files(summary: Results, tables: Sequence[DataTable]) -> dict[str, bytes]:
    """`results.json` and the tables, by path."""
    files = {f"tables/{table.name}.csv": to_csv(table.frame) for table in tables}
    return files | {"results.json": summary.model_dump_json(indent=1).encode("utf-8")}


def computed_files(a: Analysis, workers: Workers, store: Store | None = None) -> dict[str, bytes]:
    composed, report = compose(a), a.definition.report
    contents, plots = composed.contents, composed.plots
    style = Style(readable(report.colour), report.simulated)
    summary, tables = results(a), data_tables(a)
    jobs: dict[str, Callable[[], bytes]] = {"data.xlsx": partial(workbook, a, summary, tables)}
    for name, plot in plots.items():
        drawing = partial(draw, plot.chart, WIDE if plot.wide else HALF, style)
        jobs |= {f"charts/{name}.svg": kept(store, drawing, bytes)}
        jobs |= {f"{DRAWN}{name}.png": kept(store, partial(drawing, "png"), bytes)}
    if contents.email_chart:
        jobs[EMAIL_CHART] = partial(draw, plots[contents.email_chart].chart, EMAIL, style, "png")
    contents.warnings += unprintable(plot.chart for plot in plots.values())
    files = workers.run(jobs) | number_files(summary, tables)
    files[CHAPTER] = contents.model_dump_json().encode("utf-8")
    data = {name: to_csv(plot.chart.data()) for name, plot in plots.items()}
    if grades := files.get("tables/grade_history.csv"):
        data["heatmap"] = grades
    # Readers open these in Excel, which takes a file for UTF-8 only if it has the mark.
    return files | {f"charts/{name}.csv": BOM_UTF8 + content for name, content in data.items()}

"""Reads series from CSV files and workbooks, as their publishers and keepers save them.

A file becomes a grid of cells (`text`, `workbooks`, `packages`). `sheet` cuts it into tables (`panes`,
`rows`, `runs`, `blocks`), in which `layout` finds the dates and the header. `choice` picks the table that a
source means and `selection` its cells, `timeline` and `numbers` read them, and `spacing` gives them periods.
"""

from reporter.inputs.files.grid import NoValues
from reporter.inputs.files.reader import FileReader

__all__ = ["FileReader", "NoValues"]

"""Reads series from CSV files and workbooks, as their publishers and keepers save them.

A file becomes a grid of cells (`text`, `workbooks`), in which `layout` finds a table. `selection` picks
the cells that a source asks for, `timeline` and `numbers` read them, and `spacing` gives them periods.
"""

from reporter.inputs.files.grid import NoValues
from reporter.inputs.files.reader import FileReader

__all__ = ["FileReader", "NoValues"]

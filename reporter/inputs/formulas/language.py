"""The list of allowed functions, and the checks that need no data."""

from collections.abc import Collection

from reporter.errors import BadData, did_you_mean
from reporter.inputs.formulas import arithmetic, calendar, over_time, panels
from reporter.inputs.formulas.parser import Call, Reference, parse, walk
from reporter.inputs.formulas.registry import FUNCTIONS

__all__ = ["FUNCTIONS", "arithmetic", "calendar", "mistakes", "over_time", "panels"]


def mistakes(text: str, names: Collection[str]) -> list[str]:
    """What is wrong with a formula's spelling, given the names of the series that it may use."""
    try:
        tree = parse(text)
    except BadData as error:
        return [str(error)]
    found = []
    for node in walk(tree):
        if isinstance(node, Reference) and node.name not in names:
            found.append(f'There is no series "{node.name}". {did_you_mean(node.name, names)}')
        elif isinstance(node, Call) and node.function in FUNCTIONS:
            try:
                FUNCTIONS[node.function].check_count(len(node.arguments))
            except BadData as error:
                found.append(str(error))
        elif isinstance(node, Call) and node.function in names:
            found.append(f'"{node.function}" is a series. For its lag, write lag({node.function}, 1).')
        elif isinstance(node, Call):
            hint = did_you_mean(node.function, filter(str.isidentifier, FUNCTIONS))
            found.append(f'There is no function "{node.function}". {hint}')
    return found

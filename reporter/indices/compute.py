"""Computes the indices that a definition asks for."""

from collections.abc import Collection

from reporter.definition.report import DEFINITION_FILE
from reporter.errors import BadData, NotAvailable, Problem, Problems, UserError
from reporter.indices.catalogue import Indices, defined
from reporter.inputs.dataset import Dataset
from reporter.toolkit.terms import term


def compute_indices(
    data: Dataset, only: Collection[str] | None = None, problems: Problems | None = None
) -> Indices:
    """Raises `UserError` with the mistakes of every index at once, unless `problems` takes them."""
    results, unavailable, failures = {}, {}, []
    for name, index in defined(data.definition).items():
        if only is not None and name not in only:
            continue
        try:
            results[name] = index.compute(data)
        except NotAvailable as error:
            unavailable[name] = f"{error}{_shortest(data, index.place)}"
        except BadData as error:
            failures.append(UserError(Problem(DEFINITION_FILE, index.place, str(error))))
        except UserError as error:
            failures.append(error)
    found = [problem for failure in failures for problem in failure.problems]
    if problems is not None:
        problems.found += found
    elif failures:
        raise UserError(*found)
    return Indices(results, unavailable)


def _shortest(data: Dataset, place: str) -> str:
    """A sentence that names the indicator with the least data, if one has less than all the others."""
    lengths = {}
    for key, indicator in data.definition.indicators().items():
        if key.startswith(f"{place}."):
            try:
                lengths[indicator.label] = len(data.evaluate(indicator.formula))
            except (NotAvailable, UserError):
                return ""
    shortest = [label for label, length in lengths.items() if length == min(lengths.values())]
    is_alone = len(shortest) == 1 < len(lengths)
    return " " + term("reasons.shortest_series", shortest=shortest[0]) if is_alone else ""

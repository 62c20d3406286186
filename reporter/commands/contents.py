"""What a report will contain, what it leaves out, and which absent series would add most to it."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations

from reporter.analysis import Checked
from reporter.assessment.verdicts.catalogue import VERDICTS
from reporter.definition.pruning import Omission, prune
from reporter.definition.report import VERDICT_PLACES, Definition
from reporter.inputs.dataset import formula_inputs
from reporter.models.catalogue import MODELS

_WORTH = {"index": 6, "table": 6, "model": 3, "group": 2}
_TOWARDS_A_VERDICT = 2


@dataclass(frozen=True)
class Addition:
    """Absent `series`, and the places and `verdicts` that they would bring together."""

    series: tuple[str, ...]
    places: list[Omission]
    verdicts: list[str]


@dataclass(frozen=True)
class Prospect:
    """`indices` are by label. `models` are those that will be tried: the data may not support them all."""

    verdicts: list[str]
    no_verdict: list[str]
    indices: list[str]
    stress_test: bool
    models: list[str]
    best: Addition | None


def contents(checked: Checked, full: Definition) -> Prospect:
    """`full` is the definition as it was written."""
    return Prospect(
        verdicts=list(checked.verdicts),
        no_verdict=[rule.id for rule in VERDICTS if rule.id not in checked.verdicts],
        indices=[gauge.indicator.label for gauge in checked.gauges.values()],
        stress_test=checked.resilience is not None,
        models=[each.id for each in MODELS if each.id in checked.model_jobs],
        best=best_addition(full, checked.data.left_out.series),
    )


def best_addition(full: Definition, absent: Collection[str]) -> Addition | None:
    """The one or two series that bring back most: a verdict counts most, then an index, then a model.

    The pairs tried are those that a formula needs together, and those of the ten series most needed.
    """
    inputs = formula_inputs(full)
    now, left_out = prune(full, absent, inputs)
    needs = Counter(name for each in left_out.places for name in each.lacks)
    together = (tuple(name for name in absent if name in names) for names in inputs.values())
    choices = [
        *((name,) for name in needs),
        *(names for names in together if len(names) == 2),
        *combinations([name for name, _ in needs.most_common(10)], 2),
    ]
    best, most = None, (0, 0)
    for series in dict.fromkeys(choices):
        then, still = prune(full, set(absent) - set(series), inputs)
        gone = tuple(f"{each.place}." for each in still.places)
        back = [each for each in left_out.places if not f"{each.place}.".startswith(gone)]
        verdicts = [name for name in _verdicts(then) if name not in _verdicts(now)]
        if (worth := (len(verdicts), sum(map(_worth, back)))) > most:
            best, most = Addition(series, back, verdicts), worth
    return best


def _worth(omission: Omission) -> int:
    places = (place for group in VERDICT_PLACES.values() for place in group)
    return _WORTH.get(omission.kind, 1) + _TOWARDS_A_VERDICT * omission.place.startswith(tuple(places))


def _verdicts(definition: Definition) -> list[str]:
    return [name for name, places in VERDICT_PLACES.items() if any(map(definition.has, places))]

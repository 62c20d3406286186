"""Takes out of a definition whatever needs an absent series, and records what went."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from reporter.definition.basics import Formula, Settings
from reporter.definition.links import USELESS_WITHOUT, model_needs, without_loose_ends
from reporter.definition.report import Definition, SeriesSettings

Kind = Literal["index", "group", "indicator", "model", "driver", "table", "formula"]


@dataclass(frozen=True)
class Omission:
    """A place in the definition that was left out, and the absent series behind that.

    A "group" may be a market. A "table" is `[banks]`, and a "formula" is one key, such as an account in it.
    Where the definition gives no label or name, `label` is the last part of the place.
    """

    place: str
    kind: Kind
    label: str
    lacks: tuple[str, ...]


@dataclass(frozen=True)
class LeftOut:
    """The optional `series` that have no value, and every place that went with them."""

    series: dict[str, SeriesSettings] = field(default_factory=dict)
    places: tuple[Omission, ...] = ()

    @property
    def outermost(self) -> list[Omission]:
        """Without the places that lie inside another, such as the indicators of an index that went whole."""
        gone = tuple(f"{each.place}." for each in self.places)
        return [each for each in self.places if not each.place.startswith(gone)]


def prune(
    definition: Definition, absent: Collection[str], inputs: Mapping[str, Collection[str]]
) -> tuple[Definition, LeftOut]:
    """`inputs` names the series that each formula rests on, by the formula's place."""
    if not absent:
        return definition, LeftOut()
    inputs = {
        place: [*names, *inputs.get(USELESS_WITHOUT.get(place, ""), ())] for place, names in inputs.items()
    }
    pruner = _Pruner(
        definition, {place: [n for n in names if n in absent] for place, names in inputs.items()}
    )
    kept = pruner.kept(definition, "")
    models = {}
    for name, needs in model_needs(kept).items():
        if unmet := [place for place in needs if not kept.has(place) and definition.has(place)]:
            lacks = [series for place in unmet for series in pruner.lacks_within(place)]
            models[name] = pruner.omit(getattr(kept.models, name), f"models.{name}", lacks)
    series = {name: each for name, each in definition.series.items() if name not in absent}
    kept = kept.model_copy(update={"series": series, "models": kept.models.model_copy(update=models)})
    missing = {name: each for name, each in definition.series.items() if name in absent}
    return without_loose_ends(kept, definition), LeftOut(missing, tuple(pruner.omissions))


class _Pruner:
    def __init__(self, definition: Definition, lacking: Mapping[str, list[str]]) -> None:
        self.indices = definition.index_places()
        self.lacking = {place: names for place, names in lacking.items() if names}
        self.omissions: list[Omission] = []

    def lacks_within(self, place: str) -> list[str]:
        inside = (names for key, names in self.lacking.items() if f"{key}.".startswith(f"{place}."))
        return [name for names in inside for name in names]

    def kept(self, item: Any, place: str) -> Any:
        """What can stay of a table, an indicator or a formula, or None."""
        if place in self.lacking:
            return self.omit(item, place, self.lacking[place])
        if place and not self.lacks_within(place):
            return item
        before = dict(item)
        after = {key: self.kept(child, f"{place}.{key}" if place else key) for key, child in before.items()}
        if isinstance(item, dict):
            left = {key: child for key, child in after.items() if child is not None and child != {}}
            is_group = all(isinstance(child, Formula) for child in before.values()) and place.count(".") == 2
            if not left and is_group and place.partition(".")[0] in self.indices:
                self.omit(item, place, self.lacks_within(place))
            return left
        changes = {key: child for key, child in after.items() if child is not before[key]}
        fields = type(item).model_fields
        if lost := [key for key, child in changes.items() if not child and fields[key].is_required()]:
            return self.omit(
                item, place, [name for key in lost for name in self.lacks_within(f"{place}.{key}")]
            )
        return item.model_copy(update=changes).reduced() or self.omit(item, place, self.lacks_within(place))

    def omit(self, item: Any, place: str, lacks: Iterable[str]) -> Any:
        """Records a place, unless it is only a step under `[formulas]`. Returns what stands there now."""
        if not place.startswith("formulas."):
            label = getattr(item, "label", "") or getattr(item, "name", "") or place.rpartition(".")[2]
            self.omissions.append(
                Omission(place, self._kind(item, place), label, tuple(dict.fromkeys(lacks)))
            )
        return None

    def _kind(self, item: Any, place: str) -> Kind:
        if isinstance(item, str):
            return "formula"
        if place in self.indices:
            return "index"
        if place.startswith("models."):
            return "model" if place.count(".") == 1 else "driver"
        return (
            "indicator" if isinstance(item, Formula) else "table" if isinstance(item, Settings) else "group"
        )

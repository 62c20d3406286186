"""Every kind of index, and the results of those that a definition asks for."""

from dataclasses import dataclass
from typing import Any

from reporter.definition.report import Definition
from reporter.indices.absorption import Absorption, AbsorptionIndex
from reporter.indices.afsi import Afsi, AfsiIndex
from reporter.indices.ciss import Ciss, CissIndex
from reporter.indices.composites import Composite, CompositeIndex
from reporter.indices.credit_gap import CreditGap, CreditGapIndex
from reporter.indices.description import Index
from reporter.indices.jfsi import Jfsi, JfsiIndex

# In the report's order.
KINDS: list[type[Index[Any]]] = [
    JfsiIndex,
    CissIndex,
    AfsiIndex,
    CompositeIndex,
    CreditGapIndex,
    AbsorptionIndex,
]


def defined(definition: Definition) -> dict[str, Index[Any]]:
    """Every index that the definition asks for, by id."""
    return {index.indicator.id: index for kind in KINDS for index in kind.defined(definition)}


@dataclass(frozen=True)
class Indices:
    """Results by id, in the report's order, and the reason for each index that is not yet available."""

    results: dict[str, Any]
    unavailable: dict[str, str]

    @property
    def jfsi(self) -> Jfsi | None:
        return self.results.get("jfsi")

    @property
    def ciss(self) -> Ciss | None:
        return self.results.get("ciss")

    @property
    def afsi(self) -> Afsi | None:
        return self.results.get("afsi")

    @property
    def credit_gap(self) -> CreditGap | None:
        return self.results.get("credit_gap")

    @property
    def composites(self) -> dict[str, Composite]:
        return {name: result for name, result in self.results.items() if isinstance(result, Composite)}

    @property
    def absorption(self) -> dict[str, Absorption]:
        """By the panel's name in the definition."""
        return {
            name.removeprefix("absorption_"): result
            for name, result in self.results.items()
            if isinstance(result, Absorption)
        }

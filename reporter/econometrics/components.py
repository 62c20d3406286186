"""Principal components of a correlation matrix."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class PrincipalComponents:
    """Eigenvalues from the largest down, and the first component's unit-length loadings."""

    eigenvalues: np.ndarray
    loadings: pd.Series


def principal_components(correlations: pd.DataFrame) -> PrincipalComponents:
    """The loadings are signed to a positive sum. If they sum to zero, the first by name is positive."""
    values, vectors = np.linalg.eigh(correlations.to_numpy())
    loadings = pd.Series(vectors[:, -1], correlations.columns)
    side = loadings.sum() if abs(loadings.sum()) > 1e-9 else loadings.sort_index().iloc[0]
    return PrincipalComponents(values[::-1], -loadings if side < 0 else loadings)

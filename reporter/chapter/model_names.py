"""What the report calls each model."""

from reporter.analysis import Analysis
from reporter.chapter import findings
from reporter.econometrics.least_squares import NotComputed

_NAMES = {
    "growth_regression": "the growth regression",
    "threshold_var": "the threshold VAR",
    "markov_switching": "the switching regression",
    "state_space_switching": "the switching VAR with drifting coefficients",
    "vecm_npl": "the error-correction model of bad loans",
    "vecm_zscore": "the error-correction model of the Z-score",
    "absorption_lead_lag": "the absorption ratio’s lead-lag model",
    "ciss_forecast": "the {ciss} forecast",
    "afsi_forecast": "the {afsi} forecast",
    "growth_at_risk": "the growth-at-risk model",
}


def model_names(a: Analysis) -> dict[str, str]:
    """The definition's models, in the report's order."""
    short = {name: indicator.short_name for name, indicator in a.indicators.items()}
    return {model: name.format_map(short) for model, name in _NAMES.items() if model in a.models}


def failures(a: Analysis, *models: str) -> list[str]:
    """A sentence for each of these models that is defined but was not estimated."""
    return [
        findings.not_estimated(model_names(a)[model], result.reason)
        for model in models
        if isinstance(result := a.models.get(model), NotComputed)
    ]

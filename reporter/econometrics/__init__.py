"""Estimators that take pandas objects and know nothing of reports or countries."""

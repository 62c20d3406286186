"""The systemic-risk chapter of a Financial Stability Report, from an economist's spreadsheets."""

__version__ = "0.2.0"

"""The banks' accounts, their soundness ratios and the stress test."""

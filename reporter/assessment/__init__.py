"""What the indices mean: grades, changes, robustness, track record and revisions."""

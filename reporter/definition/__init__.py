"""`data/report.toml` as typed, validated objects."""

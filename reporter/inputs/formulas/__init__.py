"""The formula language: a parser, and the list of functions that a formula may call."""

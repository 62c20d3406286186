"""The one typed, numbered document, commentary included, from which every output is written."""

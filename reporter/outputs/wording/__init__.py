"""Puts the chapter's facts into words, with the templates in `templates/chapter/`."""

"""The chapter's sections. Each module's `section` returns one, or None where the definition has nothing for it."""

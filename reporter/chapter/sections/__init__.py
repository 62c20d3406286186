"""The chapter's sections. Each module's `section` returns one, or None if it has nothing to say."""

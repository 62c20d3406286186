"""A first definition for any country, from the public series that exist for it."""

"""Charts: `kinds` says what to show, `drawing` lays it out on a `canvas`, and `svg` and `png` save that."""

"""Charts: `kinds` says what to show, and `drawing` turns that into SVG and PNG."""

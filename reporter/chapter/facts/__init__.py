"""The kinds of fact that several sections state. They settle every threshold and rounding, and no word."""

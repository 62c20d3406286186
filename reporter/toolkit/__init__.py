"""Tools that several steps share, and that know nothing of reports: periods, names and processes."""

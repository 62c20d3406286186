"""The report's own conclusions on stress, credit and banks, with the papers' indices as their evidence."""

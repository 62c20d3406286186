"""From files to series: reading, formulas and checks."""

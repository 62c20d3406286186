"""The house style that every output shares: colours, typefaces and the five grades."""

"""The report's figures, tables and wording, a module for each section."""

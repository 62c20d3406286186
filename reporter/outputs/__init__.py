"""The files that readers get: PDF, site, email, workbook and tables."""

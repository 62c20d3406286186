"""What serves only the layouts that were copied from versions 0.1 and 0.2, with `templates/legacy/`."""

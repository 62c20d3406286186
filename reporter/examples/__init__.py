"""What `fsr init` starts a report folder from."""

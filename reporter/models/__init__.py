"""The papers' models. Each module picks a model's data and returns the estimation as a job to be run."""

"""A run over many files: finding them, their settings, workers, baselines and fixes."""

"""A whole model from a job file to result files."""

"""Counting variables, one a file."""

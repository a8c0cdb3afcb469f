"""Damage laws, one a file."""

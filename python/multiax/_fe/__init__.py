"""Reads finite-element results. Each solver's format has a module in `formats`."""

"""Finite-element results."""

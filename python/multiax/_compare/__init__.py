"""Criteria side by side on fatigue tests."""

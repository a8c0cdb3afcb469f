"""Fatigue criteria, one a file."""

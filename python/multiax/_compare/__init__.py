"""Criteria side by side: trials on fatigue tests, their statistics, and fits."""

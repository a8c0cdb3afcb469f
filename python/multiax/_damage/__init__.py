"""Analyses of a load of many cycles: counting, the life of each cycle, and their sum."""

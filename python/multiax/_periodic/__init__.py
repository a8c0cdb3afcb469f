"""Analyses of a load that is one cycle: usage, safety factor, life and their scatter."""

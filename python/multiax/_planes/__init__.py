"""Stresses on planes, and the reductions of a formula over all planes."""

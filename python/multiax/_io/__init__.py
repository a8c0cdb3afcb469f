"""Reads users' tables, materials and channels, and writes files whole or not at all."""

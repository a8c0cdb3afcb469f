"""The contracts of criteria, counting variables and damage laws; calibration and discovery."""

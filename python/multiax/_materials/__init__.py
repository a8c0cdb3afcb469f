"""Strengths, S-N curves, and the fatigue tests that criteria are judged on."""

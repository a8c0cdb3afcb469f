"""Stress input: arrays, batch, waves and superpositions, checked and served in batches."""

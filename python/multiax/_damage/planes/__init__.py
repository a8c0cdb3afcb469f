"""Which plane is worst?

`scores.py` gives the damage on any plane. `search.py` looks for its maximum, with the patterns of
planes in `grid.py`. `likely.py` guesses it from a few cycles, for many points at once.
"""

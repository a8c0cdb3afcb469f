"""Which points matter, and what is the result at each?

`full_search.py` gives one point its exact result, and `estimates.py` gives many a quick one.
`ladder.py` decides which point gets which, from what `hot_spots.py` and `centring.py` tell it.
`ceiling.py` clears points that cannot be damaged, and `safety.py` finds the factor on load. All of
them fill in the `PointResults` of `results.py`.
"""

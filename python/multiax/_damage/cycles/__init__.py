"""Which cycles are there? Nothing here knows of lives.

`point_load.py` splits a point's stress into the histories that repeat. `counting.py` counts them as
the counting variable says, and `rough_count.py` far more quickly, for many points at once. Both
give `Counted`. `editing.py` and `thin_join.py` cut out what does little damage. `rainflow.py` and
`spectrum.py` are for a user's scalar signal.
"""

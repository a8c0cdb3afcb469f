"""What do counted cycles do on one plane or signal?

`lives.py` has the criterion give each cycle a life, and `damage_sums.py` has the law add them up.
`condensed.py` keeps a few of those cycles, to judge them at another load. `compiled_miner.py` is a
quicker way to the same sum, for a linear criterion. `cycle_table.py` and `misfit.py` describe the
result.
"""

"""Nastran's OP2 results, for solids and homogeneous shells.

`op2` finds the file's records. The mesh comes from them (`geometry`) or from the input deck
(`bulk`), and `structure` puts it together. `results` tells which records belong to which step,
`entries` what their words mean, and `axes` in which axes they are. `reader` joins all that.
"""

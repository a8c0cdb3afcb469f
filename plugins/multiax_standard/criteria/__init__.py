"""The criteria, a folder a family and a file each."""

import sys

from . import constructed_plane, critical_plane, everyday, integral, invariants, shear_plane

FAMILIES = (invariants, critical_plane, shear_plane, integral, constructed_plane, everyday)

# Programs and pickles may name a criterion's module without its family.
for _family in FAMILIES:
    for _member in _family.MEMBERS:
        _name = _member.__module__.rpartition(".")[2]
        globals()[_name] = sys.modules[f"{__name__}.{_name}"] = sys.modules[_member.__module__]

"""Names that many methods use.

f and t are the reversed tension and torsion strengths, s0 and t0 the repeated ones, and Rm the
tensile strength. docs/criteria.md lists the other symbols.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Constants: TypeAlias = tuple[Floats, ...]

F, T = "reversed_tension", "reversed_torsion"
S0, T0, RM = "repeated_tension", "repeated_torsion", "tensile_strength"

ROOT3 = 3**0.5

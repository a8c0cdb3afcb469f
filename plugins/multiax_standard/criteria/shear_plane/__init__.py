"""Criteria on the plane of largest shear amplitude."""

from .brown_miller import BrownMiller
from .fatemi_socie import FatemiSocie
from .matake import Matake
from .mcdiarmid_1 import McDiarmid1
from .mcdiarmid_2 import McDiarmid2
from .mcdiarmid_1991 import McDiarmid1991
from .susmel_lazzarin import SusmelLazzarin
from .zhang_yao import ZhangYao

MEMBERS = (
    BrownMiller,
    FatemiSocie,
    Matake,
    McDiarmid1,
    McDiarmid1991,
    McDiarmid2,
    SusmelLazzarin,
    ZhangYao,
)

"""The methods that come with multiax. They use only what any other plugin can."""

import multiax as mx

from .criteria.crossland import Crossland
from .criteria.crossland_star import CrosslandStar
from .criteria.dang_van import DangVan
from .criteria.deitman_issler import DeitmanIssler
from .criteria.findley import Findley
from .criteria.fogue import Fogue
from .criteria.kinasoshvili import Kinasoshvili
from .criteria.marin import Marin
from .criteria.matake import Matake
from .criteria.mcdiarmid_1 import McDiarmid1
from .criteria.mcdiarmid_2 import McDiarmid2
from .criteria.robert import Robert
from .criteria.sines import Sines


@mx.hookimpl
def multiax_criteria() -> list[mx.Criterion]:
    return [
        Crossland(),
        CrosslandStar(),
        DangVan(),
        DeitmanIssler(),
        Findley(),
        Fogue(),
        Kinasoshvili(),
        Marin(),
        Matake(),
        McDiarmid1(),
        McDiarmid2(),
        Robert(),
        Sines(),
    ]

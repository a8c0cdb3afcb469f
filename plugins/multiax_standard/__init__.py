"""The methods that come with multiax. They use only what any other plugin can."""

import multiax as mx

from .counting.deviatoric import Deviatoric
from .counting.normal_and_shear import NormalAndShear
from .counting.normal_stress import NormalStress
from .counting.octahedral import Octahedral
from .counting.variance import Variance
from .criteria.bohme_papuga import BohmePapuga
from .criteria.caim import Caim
from .criteria.crossland import Crossland
from .criteria.crossland_star import CrosslandStar
from .criteria.dang_van import DangVan
from .criteria.deitman_issler import DeitmanIssler
from .criteria.findley import Findley
from .criteria.fogue import Fogue
from .criteria.kinasoshvili import Kinasoshvili
from .criteria.liu_zenner import LiuZenner
from .criteria.marin import Marin
from .criteria.matake import Matake
from .criteria.mcdiarmid_1 import McDiarmid1
from .criteria.mcdiarmid_2 import McDiarmid2
from .criteria.papadopoulos import Papadopoulos
from .criteria.papuga_pcr import PapugaPCR
from .criteria.robert import Robert
from .criteria.sines import Sines
from .criteria.susmel_lazzarin import SusmelLazzarin
from .laws.chaboche import Chaboche
from .laws.miner import Miner
from .laws.miner_fkm import MinerFkm
from .laws.tikri import Tikri


@mx.hookimpl
def multiax_criteria() -> list[mx.Criterion]:
    return [
        BohmePapuga(),
        Caim(),
        Crossland(),
        CrosslandStar(),
        DangVan(),
        DeitmanIssler(),
        Findley(),
        Fogue(),
        Kinasoshvili(),
        LiuZenner(),
        Marin(),
        Matake(),
        McDiarmid1(),
        McDiarmid2(),
        Papadopoulos(),
        PapugaPCR(),
        Robert(),
        Sines(),
        SusmelLazzarin(),
    ]


@mx.hookimpl
def multiax_counting_variables() -> list[mx.CountingVariable]:
    return [Deviatoric(), NormalAndShear(), NormalStress(), Octahedral(), Variance()]


@mx.hookimpl
def multiax_damage_laws() -> list[mx.DamageLaw]:
    return [Chaboche(), Miner(), MinerFkm(), Tikri()]

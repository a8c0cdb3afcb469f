"""Criteria on invariants and the deviatoric path, which need no plane."""

from .crossland import Crossland
from .crossland_star import CrosslandStar
from .dang_van_tresca import DangVanTresca
from .deitman_issler import DeitmanIssler
from .goncalves import Goncalves
from .gough_pollard import GoughPollard
from .gough_pollard_arc import GoughPollardArc
from .kakuno_kawada import KakunoKawada
from .kinasoshvili import Kinasoshvili
from .lamefip import Lamefip
from .mamiya_araujo import MamiyaAraujo
from .marin import Marin
from .mmp import MMP
from .sines import Sines
from .vu_halm_nadot import VuHalmNadot

MEMBERS = (
    Crossland,
    CrosslandStar,
    DangVanTresca,
    DeitmanIssler,
    Goncalves,
    GoughPollard,
    GoughPollardArc,
    KakunoKawada,
    Kinasoshvili,
    Lamefip,
    MamiyaAraujo,
    Marin,
    MMP,
    Sines,
    VuHalmNadot,
)

"""Criteria with a mean over planes."""

from .bohme_papuga import BohmePapuga
from .caim import Caim
from .fogue import Fogue
from .liu_zenner import LiuZenner
from .papadopoulos import Papadopoulos
from .papuga_pi import PapugaPI

MEMBERS = (BohmePapuga, Caim, Fogue, LiuZenner, Papadopoulos, PapugaPI)

"""Criteria on a plane that is turned away from another."""

from .carpinteri_spagnoli import CarpinteriSpagnoli
from .liu_mahadevan import LiuMahadevan

MEMBERS = (CarpinteriSpagnoli, LiuMahadevan)

"""Criteria that take the maximum over planes."""

from .dang_van import DangVan
from .findley import Findley
from .morel import Morel
from .ninic import Ninic
from .papadopoulos_2001 import Papadopoulos2001
from .papuga_pcr import PapugaPCR
from .papuga_qcp import PapugaQCP
from .robert import Robert
from .swt import SWT

MEMBERS = (DangVan, Findley, Morel, Ninic, Papadopoulos2001, PapugaPCR, PapugaQCP, Robert, SWT)

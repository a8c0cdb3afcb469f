"""The equivalent stresses of everyday practice, each with a rule for the mean stress."""

from .manson_mcknight import MansonMcKnight
from .max_principal import MaxPrincipal
from .plane_normal_stress import PlaneNormalStress
from .signed_von_mises import SignedVonMises

MEMBERS = (MansonMcKnight, MaxPrincipal, PlaneNormalStress, SignedVonMises)

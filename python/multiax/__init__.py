"""Multiaxial high-cycle fatigue: will it crack, after how long, and on which plane."""

from ._assess import Assessment, assess
from ._circle import enclosing_circle
from ._counting import CountingVariable, PlaneCountingVariable, Signal
from ._criterion import Criterion, PlaneCriterion, ShearPlaneCriterion
from ._curves import Basquin, Bastenaire, SNCurve, SNTable
from ._cycle import Cycle
from ._errors import MultiaxError, MultiaxWarning, NotApplicableError, PluginError
from ._harmonic import Wave, harmonic
from ._history import History
from ._hooks import hookimpl
from ._io.history import read_history
from ._io.material import read_material, read_sn_points
from ._law import DamageLaw
from ._load_kind import LoadKind, load_kind
from ._material import Material
from ._parallel import instruction_set
from ._planes import Planes
from ._plugin import Ratio
from ._registry import counting_variables, criteria, damage_laws

__version__ = "0.1.0"

__all__ = [
    "Assessment",
    "Basquin",
    "Bastenaire",
    "CountingVariable",
    "Criterion",
    "Cycle",
    "DamageLaw",
    "History",
    "LoadKind",
    "Material",
    "MultiaxError",
    "MultiaxWarning",
    "NotApplicableError",
    "PlaneCountingVariable",
    "PlaneCriterion",
    "Planes",
    "PluginError",
    "Ratio",
    "SNCurve",
    "SNTable",
    "ShearPlaneCriterion",
    "Signal",
    "Wave",
    "assess",
    "counting_variables",
    "criteria",
    "damage_laws",
    "enclosing_circle",
    "harmonic",
    "hookimpl",
    "instruction_set",
    "load_kind",
    "read_history",
    "read_material",
    "read_sn_points",
]

"""Multiaxial high-cycle fatigue: will it crack, after how long, and on which plane."""

from . import plot
from ._assess import Assessment, assess
from ._best_planes import best_planes
from ._blocks import Blocks
from ._circle import enclosing_circle
from ._compare.comparison import Comparison, compare
from ._compare.fit import ParameterFit, fit_parameter
from ._counting import CountingVariable, PlaneCountingVariable, Signal
from ._criterion import Criterion, PlaneCriterion, ShearPlaneCriterion
from ._curves import Basquin, Bastenaire, SNCurve, SNTable
from ._cycle import Cycle
from ._damage import Damage, damage
from ._dataset import Dataset, FatigueTest
from ._errors import MultiaxError, MultiaxWarning, NotApplicableError, PluginError
from ._fe.model import Model
from ._fe.read import read_model
from ._harmonic import Wave, harmonic
from ._history import History
from ._hooks import hookimpl
from ._io.channels import read_channels
from ._io.dataset import datasets, read_dataset
from ._io.history import read_history
from ._io.material import read_material
from ._io.sn_points import read_sn_points
from ._law import DamageLaw, NonlinearLaw
from ._life import Life, life
from ._load_kind import LoadKind, load_kind
from ._material import Material
from ._parallel import instruction_set
from ._peaks import Peak
from ._plane_map import PlaneMap, fracture_planes, plane_map
from ._planes import Planes
from ._plugin import Ratio
from ._rainflow import rainflow
from ._registry import counting_variables, criteria, damage_laws
from ._scatter import Scatter, scatter
from ._superposition import Channels, Superposition
from ._version import __version__

__all__ = [
    "Assessment",
    "Basquin",
    "Bastenaire",
    "Blocks",
    "Channels",
    "Comparison",
    "CountingVariable",
    "Criterion",
    "Cycle",
    "Damage",
    "DamageLaw",
    "Dataset",
    "FatigueTest",
    "History",
    "Life",
    "LoadKind",
    "Material",
    "Model",
    "MultiaxError",
    "MultiaxWarning",
    "NonlinearLaw",
    "NotApplicableError",
    "ParameterFit",
    "Peak",
    "PlaneCountingVariable",
    "PlaneCriterion",
    "PlaneMap",
    "Planes",
    "PluginError",
    "Ratio",
    "SNCurve",
    "SNTable",
    "Scatter",
    "ShearPlaneCriterion",
    "Signal",
    "Superposition",
    "Wave",
    "__version__",
    "assess",
    "best_planes",
    "compare",
    "counting_variables",
    "criteria",
    "damage",
    "damage_laws",
    "datasets",
    "enclosing_circle",
    "fit_parameter",
    "fracture_planes",
    "harmonic",
    "hookimpl",
    "instruction_set",
    "life",
    "load_kind",
    "plane_map",
    "plot",
    "rainflow",
    "read_channels",
    "read_dataset",
    "read_history",
    "read_material",
    "read_model",
    "read_sn_points",
    "scatter",
]

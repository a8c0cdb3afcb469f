"""The formats of models, by suffix."""

from ..source import Source
from .abaqus import AbaqusReport
from .ansys import Ansys
from .calculix import Calculix
from .med import Med
from .nastran import Nastran
from .table import StressTable as StressTable
from .vtu import Vtu
from .xdmf import Xdmf

FORMATS: dict[str, type[Source]] = {
    ".frd": Calculix,
    ".vtu": Vtu,
    ".xdmf": Xdmf,
    ".xmf": Xdmf,
    ".med": Med,
    ".rmed": Med,
    ".rst": Ansys,
    ".op2": Nastran,
    ".rpt": AbaqusReport,
    **dict.fromkeys([".csv", ".txt", ".tsv", ".xlsx"], StressTable),
}

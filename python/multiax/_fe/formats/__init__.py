"""The built-in readers of models. They register as a third party's do."""

from ..._plugins.hooks import hookimpl
from ..source import ModelReader
from .abaqus import AbaqusReport
from .ansys import Ansys
from .calculix import Calculix
from .exodus import Exodus
from .med import Med
from .nastran.reader import Nastran
from .table import StressTable
from .vtk import Vtk
from .xdmf import Xdmf


@hookimpl
def multiax_readers() -> list[ModelReader]:
    kinds = (Calculix, Vtk, Xdmf, Med, Exodus, Ansys, Nastran, AbaqusReport, StressTable)
    return [kind() for kind in kinds]

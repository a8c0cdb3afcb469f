"""The formats that hold a mesh, by suffix."""

from .ansys import Ansys
from .base import Format
from .calculix import Calculix
from .med import Med
from .nastran import Nastran
from .vtu import Vtu
from .xdmf import Xdmf

FORMATS: dict[str, type[Format]] = {
    ".frd": Calculix,
    ".vtu": Vtu,
    ".xdmf": Xdmf,
    ".xmf": Xdmf,
    ".med": Med,
    ".rmed": Med,
    ".rst": Ansys,
    ".op2": Nastran,
}

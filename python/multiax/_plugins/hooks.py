"""The hooks through which a distribution offers plugins."""

from collections.abc import Iterable

import pluggy

from .counting import CountingVariable
from .criterion import Criterion
from .law import DamageLaw
from .reader import Reader

GROUP = "multiax"

hookimpl = pluggy.HookimplMarker(GROUP)
_hookspec = pluggy.HookspecMarker(GROUP)


@_hookspec
def multiax_criteria() -> Iterable[Criterion]:
    """Instances of the distribution's fatigue criteria."""
    return ()


@_hookspec
def multiax_damage_laws() -> Iterable[DamageLaw]:
    """Instances of its damage laws."""
    return ()


@_hookspec
def multiax_counting_variables() -> Iterable[CountingVariable]:
    """Instances of its counting variables."""
    return ()


@_hookspec
def multiax_readers() -> Iterable[Reader]:
    """Instances of its readers, of models or of channels."""
    return ()

"""What all pictures share."""

from typing import Any

from .._optional import optional


def axes(ax: Any, size: tuple[float, float] = (6.4, 4.4)) -> Any:
    """The user's axes, or new ones in a pyplot figure."""
    if ax is None:
        pyplot = optional("matplotlib.pyplot", "plot", "plotting")
        _, ax = pyplot.subplots(figsize=size, layout="constrained")
    return ax


def literal(text: str) -> str:
    """A user's name for something, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")

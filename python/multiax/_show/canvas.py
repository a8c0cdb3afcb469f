"""What all pictures share."""

from typing import Any

from .._base.optional import optional


def new_figure(size: tuple[float, float]) -> Any:
    return optional("matplotlib.pyplot", "plot", "plotting").figure(
        figsize=size, layout="constrained"
    )


def axes(ax: Any, size: tuple[float, float] = (6.4, 4.4)) -> Any:
    """The user's axes, or new ones."""
    return new_figure(size).add_subplot() if ax is None else ax


def literal(text: str) -> str:
    """A user's name for something, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")

"""The one way up: conveniences such as `result.plot()` reach `_show` here, when they are called."""

import importlib
from typing import Any


def show(module: str) -> Any:
    return importlib.import_module(f"multiax._show.{module}")


class Brief:
    """Gives a dataclass with `repr=False` a repr of a few lines, and a table in notebooks."""

    def __repr__(self) -> str:
        return str(show("briefs").as_text(self))

    def _repr_html_(self) -> str:
        return str(show("briefs").as_markup(self))

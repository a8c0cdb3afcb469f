"""The one way up: conveniences such as `result.plot()` reach `_show` here, when they are called."""

import importlib
from typing import Any


def show(module: str) -> Any:
    return importlib.import_module(f"multiax._show.{module}")

"""Whatever a release offered is still offered. Each JSON file here is the record of one release."""

import importlib
import json
from pathlib import Path

import pytest

from released.surface import signature, surface

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def broken_calls(old, new):
    """The parameters through which a call that suited `old` could fail, or mean something else."""
    by_name = {p["name"]: p for p in new}
    places = [p["name"] for p in new if p["kind"] in POSITIONAL]
    for place, p in enumerate(old):
        now = by_name.pop(p["name"], None)
        if (
            now is None
            or now["kind"] not in (p["kind"], "POSITIONAL_OR_KEYWORD")
            or (p["kind"] in POSITIONAL and places[place : place + 1] != [p["name"]])
            or ("default" in p and now.get("default") != p["default"])
        ):
            yield p["name"]
    yield from (n for n, p in by_name.items() if "default" not in p and "VAR_" not in p["kind"])


def lost_from(old, new):
    yield from broken_calls(old.get("signature", []), new.get("signature", []))
    yield from set(old.get("bases", ())) - set(new.get("bases", ()))
    yield from set(new.get("abstract", ())) - set(old.get("abstract", ()))
    for member, parameters in old.get("members", {}).items():
        if member not in new["members"] or (parameters is None) != (new["members"][member] is None):
            yield member
        elif parameters:
            yield from (f"{member}({p})" for p in broken_calls(parameters, new["members"][member]))


def test_names_signatures_and_result_fields(released, today):
    for name, old in released["names"].items():
        module, _, member = name.rpartition(".")
        assert hasattr(importlib.import_module(module), member)
        if old:
            assert (name, list(lost_from(old, today["names"][name]))) == (name, [])


def test_plugins_keep_their_names_and_parameters(released, today):
    for name, parameters in released["plugins"].items():
        assert parameters.items() <= today["plugins"][name].items(), name


def test_hooks_and_extras(released, today):
    assert released["hooks"].items() <= today["hooks"].items()
    assert set(released["extras"]) <= set(today["extras"])


def test_commands_and_flags(released, today):
    for command, flags in released["flags"].items():
        now = today["flags"][command]
        assert {flag: now.get(flag) for flag in flags} == flags
        assert [flag for flag in now.keys() - flags.keys() if now[flag]["required"]] == []


def test_json_keys_and_columns(released, today):
    for output, keys in released["keys"].items():
        assert (output, set(keys) - set(today["keys"][output])) == (output, set())


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: 0, []),
        (lambda a, b=1, c=2: 0, []),
        (lambda a, d=0, b=1, *, c=2: 0, ["b"]),
        (lambda a, *, b=1, c=2: 0, ["b"]),
        (lambda a, b=5, *, c=2: 0, ["b"]),
        (lambda z, b=1, *, c=2: 0, ["a", "z"]),
        (lambda a, b=1, *, c, e: 0, ["c", "e"]),
    ],
)
def test_the_guard_tells_additions_from_breaks(changed, broken):
    assert list(broken_calls(signature(lambda a, b=1, *, c=2: 0), signature(changed))) == broken

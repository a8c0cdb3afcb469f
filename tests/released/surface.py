"""Lists all that a program can rely on in the installed multiax.

Run it against a release to record that release: python tests/released/surface.py RECORD.json
"""

import contextlib
import dataclasses
import importlib
import inspect
import json
import pkgutil
import shutil
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import pluggy
from click.testing import CliRunner

import multiax as mx
import multiax_standard

SAMPLES = Path(__file__).parent.parent / "samples"
_POINT = ("load.csv", "-m", "material_v1.toml", "-c", "findley")
_RUNS = {
    "assess": ("assess", *_POINT),
    "life": ("life", *_POINT),
    "damage": ("damage", *_POINT, "--law", "chaboche"),
    "compare": ("compare", "simburger", "-c", "crossland", "--csv", "compare.csv"),
    "plugins": ("plugins",),
    "new-plugin": ("new-plugin", "my_idea"),
    **{f"run {name}": ("run", f"{name}.toml") for name in ("assess", "life", "damage")},
}
_DUNDERS = ("__call__", "__len__", "__array__", "__getitem__", "__iter__", "_repr_html_")


def surface():
    return {
        "names": dict(_names()),
        "plugins": dict(_plugins()),
        "hooks": _hooks(),
        "flags": dict(_flags()),
        "keys": dict(_keys()),
        "extras": sorted(metadata.metadata("multiax").get_all("Provides-Extra")),
    }


def signature(function):
    return [
        {"name": p.name, "kind": p.kind.name}
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for p in inspect.signature(function).parameters.values()
    ]


def _names():
    for name in ("multiax", "multiax.plot", "multiax.testing"):
        module = importlib.import_module(name)
        for member in module.__all__:
            yield f"{name}.{member}", _describe(getattr(module, member))
    for found in pkgutil.walk_packages(multiax_standard.__path__, "multiax_standard."):
        if "._" not in found.name:
            for member, value in vars(importlib.import_module(found.name)).items():
                if inspect.isclass(value) and value.__module__ == found.name and member[0] != "_":
                    yield f"{found.name}.{member}", {}


def _describe(value):
    if inspect.isfunction(value):
        return {"signature": signature(value)}
    if not inspect.isclass(value):
        return {}
    ours = [cls for cls in value.__mro__ if cls.__module__.startswith("multiax.")]
    names = {name for cls in ours for name in (*vars(cls), *inspect.get_annotations(cls))}
    members = {
        name: signature(member) if callable(member := getattr(value, name, None)) else None
        for name in sorted(names)
        if name[0] != "_" or name in _DUNDERS
    }
    bases = [
        cls.__name__
        for cls in value.__mro__[1:]
        if cls.__module__ == "builtins" or cls.__name__ in mx.__all__
    ]
    # Only multiax has the arguments that the first two are made from.
    is_made_by_users = value not in (mx.Planes, mx.Comparison) and (
        dataclasses.is_dataclass(value) or any({"__init__", "__new__"} & set(vars(c)) for c in ours)
    )
    return {
        "bases": bases,
        "members": members,
        "abstract": sorted(getattr(value, "__abstractmethods__", ())),
    } | ({"signature": signature(value)} if is_made_by_users else {})


def _plugins():
    for group in (mx.criteria(), mx.counting_variables(), mx.damage_laws()):
        for name, plugin in group.items():
            if type(plugin).__module__.startswith("multiax_standard."):
                yield f"{plugin.kind} {name}", {k: repr(v) for k, v in plugin.parameters.items()}


def _hooks():
    manager = pluggy.PluginManager("multiax")
    for name, module in list(sys.modules.items()):
        if name.startswith("multiax.") and name.endswith("hooks"):
            manager.add_hookspecs(module)
    return {name: list(hook.spec.argnames) for name, hook in vars(manager.hook).items()}


def _main():
    (script,) = metadata.entry_points(group="console_scripts", name="multiax")
    return script.load()


def _flags():
    for name, command in _main().commands.items():
        yield (
            name,
            {
                flag: {"switch": getattr(p, "is_flag", False), "required": p.required}
                for p in command.params
                for flag in (*p.opts, *p.secondary_opts)
            },
        )


def _keys():
    """Of each command's JSON, and of the tables that come out."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
        Path("load.csv").write_text("sxx\n400\n-400\n")
        job = Path("job_v1.toml").read_text()
        for name in ("assess", "life", "damage"):
            setting = f'analysis = "{name}"' + "\ncycles = 1e6" * (name == "assess")
            Path(f"{name}.toml").write_text(job.replace('analysis = "life"', setting))
        for label, arguments in _RUNS.items():
            run = CliRunner().invoke(_main(), [*arguments, "--json"], catch_exceptions=False)
            assert run.exit_code == 0, run.output
            yield f"{label} --json", sorted(set(_paths(json.loads(run.stdout))))
            if table := {"run": "result_v1.csv", "compare": "compare.csv"}.get(arguments[0]):
                yield f"{label} CSV", Path(table).read_text().splitlines()[0].split(",")
        steel, history = mx.read_material("material_v1.toml"), mx.read_history("load.csv")
    yield "Damage.cycles", list(mx.damage(history, steel, "findley").cycles.dtype.names)
    yield "rainflow", list(mx.rainflow([0, 1]).dtype.names)
    yield "datasets", sorted(mx.datasets())


def _paths(value, prefix=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            yield from _paths(item, f"{prefix}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, prefix)


if __name__ == "__main__":
    sections = (
        f'"{title}": '
        + (
            "{\n" + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in section.items()) + "\n}"
            if isinstance(section, dict)
            else json.dumps(section)
        )
        for title, section in surface().items()
    )
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(sections) + "\n}\n")

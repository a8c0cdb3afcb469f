"""Compares multiax with other readers of Nastran's and Ansys's results, element for element.

    python benchmarks/second_readers.py PYTHON FILE...

PYTHON is that of a venv with pyNastran for .op2 files, or with ansys-mapdl-reader for .rst files.
Neither lives beside our NumPy on every Python. Those readers give the stress in each element's own
axes, so the invariants are compared: the trace, the norm and the determinant.
"""

import pickle
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np


def invariants(stress):
    tensors = np.asarray(stress, float)[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    norm = np.linalg.norm(tensors, axis=(-1, -2))
    third = np.linalg.det(tensors) / np.maximum(norm, 1e-100) ** 2
    return np.stack([np.trace(tensors, axis1=-2, axis2=-1), norm, third], axis=-1)


def by_pynastran(path):
    """By (step, element, node or 0, face), for static and transient results."""
    from pyNastran.op2.op2 import read_op2

    model, found = read_op2(path, debug=None, include_results="stress"), {}
    for kind in [
        "ctetra",
        "cpenta",
        "chexa",
        "cpyram",
        "cquad4",
        "cquad8",
        "cquadr",
        "ctria3",
        "ctria6",
        "ctriar",
    ]:
        # Its keys count the design cycles, so that the last one stays.
        for result in getattr(model.op2_results.stress, f"{kind}_stress").values():
            if result.is_complex or result.analysis_code not in (1, 6, 7, 10):
                continue
            is_shell = kind.startswith(("cquad", "ctria"))
            for time, rows in zip(result._times, result.data, strict=True):
                when = None if result.analysis_code == 1 else round(float(time), 6) or None
                for row, (element, node) in enumerate(result.element_node.tolist()):
                    xx, yy, xy = rows[row, 1:4]
                    stress = [xx, yy, 0, xy, 0, 0] if is_shell else rows[row, :6]
                    face = "top" * (is_shell and row % 2)
                    found[(result.isubcase, when), element, node, face] = stress
    return found


def by_mapdl_reader(path):
    """The first face, from the raw records: its element_stress shifts rows in mixed models."""
    from ansys.mapdl.reader import read_binary

    result, found = read_binary(path), {}
    width = 6 if result._resultheader["rstsprs"] else 11
    for number in range(result.nsets):
        for element, record, nodes in zip(
            *result.element_solution_data(number, "ENS"), strict=True
        ):
            rows = () if record is None or len(record) % width else record.reshape(-1, width)
            for node, stress in zip(nodes, rows, strict=False):
                found.setdefault((number, int(element), int(node), ""), stress[:6])
    return found


def by_multiax(path):
    import multiax as mx

    is_ansys = path.endswith(".rst")
    model = mx.read_model(path, location="element", field="S" if is_ansys else None)
    count = len(model.ids)
    faces = model.labels.get("face", np.full(count, "")).tolist()
    nodes = model.labels.get("node", np.zeros(count, int)).tolist()
    places = list(zip(model.labels["element"].tolist(), nodes, faces, strict=True))
    return {
        (key, element, node, "" if face == "bottom" else face): stress
        for number, step in enumerate(model.steps)
        for key in [number if is_ansys else (step.step, round(step.time or 0, 6) or None)]
        for (element, node, face), stress, is_missing in zip(
            places, np.ma.getdata(model.stress[:, number]), model.missing, strict=True
        )
        if not is_missing and (is_ansys or step.analysis in ("static", "transient"))
    }


def compare(python, path):
    """The places compared, the elements that only the other has, and the largest difference."""
    import multiax as mx

    try:
        ours = by_multiax(path)
    except mx.MultiaxError:
        ours = {}
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [python, __file__, "--dump", path, f"{folder}/a"], capture_output=True
        )
        theirs = {} if done.returncode else pickle.loads(Path(folder, "a").read_bytes())
    # Where one has only the centre, the other has the same value at each corner.
    centred = {key: (*key[:2], 0, key[3]) for key in ours}
    pairs = [(v, theirs.get(k, theirs.get(centred[k]))) for k, v in ours.items()]
    pairs = [(a, b) for a, b in pairs if b is not None and np.isfinite(b).all()]
    lacking = {key[1] for key, v in theirs.items() if np.nan_to_num(v).any()} - {k[1] for k in ours}
    if not pairs:
        return 0, len(lacking), 0.0
    a, b = (invariants(np.array(each)) for each in zip(*pairs, strict=True))
    return len(pairs), len(lacking), np.abs(a - b).max() / (np.abs(b).max() or 1)


def main():
    warnings.simplefilter("ignore")
    if sys.argv[1] == "--dump":
        found = (by_mapdl_reader if sys.argv[2].endswith(".rst") else by_pynastran)(sys.argv[2])
        plain = {key: [float(value) for value in stress] for key, stress in found.items()}
        Path(sys.argv[3]).write_bytes(pickle.dumps(plain))
        return
    print(f"{'places':>9} {'lacking':>8} {'largest gap':>12}  file")
    for path in sys.argv[2:]:
        places, lacking, gap = compare(sys.argv[1], path)
        if places or lacking:
            print(f"{places:9,} {lacking:8,} {gap:12.1e}  {path}", flush=True)


if __name__ == "__main__":
    main()

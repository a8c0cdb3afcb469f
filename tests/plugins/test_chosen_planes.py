import numpy as np
import pytest

import brute_force
import multiax as mx
from multiax.testing import check_criterion
from support import CURVED, STEEL, noise, rotated, rotation


class AtThePeak(mx.Criterion):
    """The normal amplitude on the plane of the largest principal stress."""

    name = "at_the_peak"
    requires = ("reversed_tension",)

    def evaluate(self, cycle, material):
        peak = cycle.principal_stresses[..., 0].argmax(axis=1)
        normal = cycle.principal_directions[np.arange(len(peak)), peak, 0].T
        return cycle.on_planes(normal, lambda p: p.normal_amplitude / material.reversed_tension)


def test_a_chosen_plane_is_reported_everywhere(capsys):
    check_criterion(AtThePeak())
    assert "proportional to the load" in capsys.readouterr().out
    load, axis = rotated(mx.harmonic(xx=500, yy=mx.Wave(100, phase=90)), 3), rotation(3)[:, 0]
    result, life = mx.assess(load, STEEL, AtThePeak()), mx.life(load, CURVED, AtThePeak())
    assert (result.usage, life.cycles) == pytest.approx((500 / 419, 1e5 * (419 / 500) ** 9))
    for normal in (result.normal, life.normal, *mx.fracture_planes(load, STEEL, AtThePeak())):
        assert abs(normal @ axis) == pytest.approx(1)


def test_what_a_cycle_offers():
    stress = noise(7, 0, (3,))
    cycle, tensors = mx.Cycle(stress), brute_force.tensors(stress)
    values, vectors = cycle.principal_stresses, cycle.principal_directions
    assert np.einsum("ptk,ptki,ptkj->ptij", values, vectors, vectors) == pytest.approx(tensors)
    assert (np.diff(values) <= 0).all()
    j2 = ((values - np.roll(values, 1, axis=2)) ** 2).sum(axis=2) / 6
    assert (cycle.deviatoric_path**2).sum(axis=2) == pytest.approx(j2)


def test_points_may_differ_in_their_number_of_planes():
    cycle = mx.Cycle([mx.harmonic(xx=100), mx.harmonic(xy=70)])
    normals = cycle.best_planes(lambda plane: plane.normal_amplitude)
    assert (~np.isnan(normals[0])).sum(axis=0).tolist() == [1, 2]
    assert cycle.on_planes(normals, lambda plane: plane.normal_max) == pytest.approx([100, 70])


@pytest.mark.parametrize(
    ("normals", "message"),
    [([0, 0, 0], "no direction"), ([np.nan] * 3, "no normal"), (np.ones((2, 3)), "shape")],
)
def test_bad_normals_blame_the_plugin(normals, message):
    class Bad(AtThePeak):
        def evaluate(self, cycle, material):
            return cycle.on_planes(normals, lambda plane: plane.normal_max)

    with pytest.raises(mx.PluginError, match=f"at_the_peak.*{message}"):
        mx.assess(mx.harmonic(xx=100), STEEL, Bad())


def test_the_check_tells_how_usage_scales(capsys):
    check_criterion("marin")
    assert "load to the power 2.00," in capsys.readouterr().out


def test_a_criterions_module_is_still_found_without_its_family():
    from multiax_standard.criteria.findley import Findley as ByModule

    from multiax_standard import Findley

    assert Findley is ByModule is type(mx.criteria()["findley"])

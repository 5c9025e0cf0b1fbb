"""Options as Blender remembers and logs them."""

import bpy
import numpy as np
import pytest
from oracle import ARCH, WAVE
from support import assert_curve, chain, edit, evaluated, link, mesh_object, ops, select

STARTER = np.array([(-1, 0, 0), (-0.5, 0, 1.5), (0.5, 0, 1.5), (1, 0, 0)])


def press(**options):
    """With an undo step, Blender remembers the options as it does for a button."""
    return ops.from_selection("EXEC_DEFAULT", True, **options)


@pytest.fixture(autouse=True)
def forget_afterwards():
    yield
    last = bpy.context.window_manager.operator_properties_last("sigma_bezier.from_selection")
    for name in list(last.keys()):
        last.property_unset(name)


def test_a_remembered_order_does_not_lock_the_button(capfd):
    edit(mesh_object(WAVE, chain(6)))
    press(order="EDGES")
    edit(mesh_object(ARCH))
    press()
    assert_curve(bpy.context.object, ARCH)
    assert "Went back to the default Order" in capfd.readouterr().out
    edit(mesh_object(ARCH))
    with pytest.raises(RuntimeError, match="No edges"):
        press(order="EDGES")


def test_a_remembered_mode_does_not_lock_the_button():
    edit(mesh_object(WAVE, chain(6)))
    press(mode="BEZIER")
    x = np.linspace(0, 9, 5000)
    edit(mesh_object(np.c_[x, np.sin(x), 0 * x], chain(5000)))
    press()
    found = evaluated(bpy.context.object)
    assert found[:, 1] == pytest.approx(np.sin(found[:, 0]), abs=1e-4)


@pytest.mark.parametrize(
    "options", [{}, {"phi": "sine(3)", "basis": "lambda_mu(0.3, 7)"}, {"phi": "polynomial(8)", "basis": "yan(-0.7)"}]
)
def test_the_logged_line_makes_the_same_curve(options):
    given = bpy.context.window_manager.operator_properties_last("sigma_bezier.add_curve")
    for name, value in {"phi": "cubic", "basis": "bernstein", "sigma": 0.5, **options}.items():
        setattr(given, name, value)
    logged = {p.identifier: getattr(given, p.identifier) for p in given.bl_rna.properties[1:]}
    assert "phi_sine_k" in logged
    ops.add_curve(**logged)
    assert_curve(bpy.context.object, STARTER, sigma=0.5, **options)


@pytest.mark.parametrize(("slider", "phi"), [({"phi_sine_k": 1}, "sine"), ({"phi_polynomial_n": 7}, "polynomial(7)")])
def test_a_slider_passed_alone_picks_its_family(slider, phi):
    ops.add_curve(sigma=0.5, **slider)
    assert_curve(bpy.context.object, STARTER, sigma=0.5, phi=phi)


def test_names_are_ordered_by_their_numbers(api):
    stops = [link(None, f"stop_{number}") for number in range(1, 12)]
    for x, stop in enumerate(stops):
        stop.location.x = x
    select(*stops)
    ops.from_objects(order="NAME")
    assert np.diff(api.control_points(bpy.context.object)[0][:, 0]).tolist() == [1] * 10

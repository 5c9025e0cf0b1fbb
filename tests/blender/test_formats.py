"""A file of format version 1, saved by Blender 4.2. Every later release must open it whole."""

import shutil
from pathlib import Path

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import assert_curve, assert_follows, evaluated, set_property, without_addon

FIXTURE = Path(__file__).with_name("format_1.blend")


@pytest.fixture
def objects():
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE))
    return bpy.data.objects


def rigged(frame, sigma, phi="sine(3)"):
    return oracle.curve(WAVE + np.outer(np.arange(6) == 2, [0, 0, frame]), np.linspace(0, 1, 64), sigma, phi)


@pytest.mark.parametrize("refit", [False, True])
def test_native_curves(api, objects, refit):
    for name in ("Bezier", "Formula", "Spline", "Through", "No Overshoot", "Graph", "Animated", "Linked"):
        status = api.curve_status(objects[name])
        assert not (status.locked or status.error or status.hand_edit)
        if refit:
            api.update_curve(objects[name], points=api.control_points(objects[name]))
    ring = oracle.dense(oracle.circle(5), 0.6, "sine(3)", cyclic=True)
    assert_follows(objects["Bezier"], oracle.dense(WAVE, 0.6, "sine(3)"), ring)
    assert_curve(objects["Formula"], ARCH, sigma=0.6, phi="sine", basis="lambda_mu(2, 5)")
    assert_curve(objects["Spline"], WAVE, sigma=0.6, mode="SPLINE", basis="yan(1)")
    assert np.linalg.norm(evaluated(objects["Through"]), axis=1) == pytest.approx(1, abs=0.002)
    assert np.ptp(evaluated(objects["No Overshoot"]), axis=0) == pytest.approx(np.ptp(WAVE, axis=0), abs=1e-5)
    x, y, _ = evaluated(objects["Graph"]).T
    assert y == pytest.approx(x**3 / 9, abs=1e-4)
    bpy.context.scene.frame_set(5)
    for name in ("Animated", "Linked"):
        assert_curve(objects[name], WAVE, sigma=0.2)


def test_the_modifier(objects):
    assert evaluated(objects["Rigged"]) == pytest.approx(rigged(1, 0.9), abs=2e-5)
    set_property(objects["Rigged"], "phi", "polynomial(9)")
    assert evaluated(objects["Rigged"]) == pytest.approx(rigged(1, 0.9, "polynomial(9)"), abs=2e-5)
    radii = np.linalg.norm(evaluated(objects["Tube"])[:, 1:], axis=1)
    assert radii == pytest.approx(np.linspace(0.1, 0.3, 5).repeat(12), abs=1e-5)


def test_the_modifier_without_the_addon(tmp_path):
    first, last = without_addon(shutil.copy(FIXTURE, tmp_path), "Rigged", [1, 5])
    assert first == pytest.approx(rigged(1, 0.9), abs=2e-5)
    assert last == pytest.approx(rigged(5, 0.2), abs=2e-5)

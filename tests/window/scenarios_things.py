"""A bottle, a title and two tracks, made by the buttons."""

import tempfile
from pathlib import Path

import bpy
import numpy as np
from checks import REDO, STARTER, UNDO, active, curves, evaluated, expect


def widest(obj):
    return np.hypot(*evaluated(obj)[:, :2].T).max()


def scenario_a_bottle_is_lofted_and_a_title_made_live(me):
    yield from loft_a_bottle(me)
    yield from me.keys("A DEL")
    yield from make_texts_live(me)
    yield from me.press("add_curve")
    expect(active(), STARTER)


def loft_a_bottle(me):
    with me.inside():
        for z, radius in ((-2, 1), (1, 1), (1.5, 0.4), (2.5, 0.4)):
            bpy.ops.curve.primitive_bezier_circle_add("EXEC_DEFAULT", True, radius=radius, location=(0, 0, z))
    yield from me.keys("A")
    yield from me.press("loft")
    assert widest(active()) < 1.001
    faces = len(active().data.polygons)
    yield from me.click((yield from me.find("sigma_bezier_caps")))
    assert len(active().data.polygons) == faces + 2
    yield from me.click((yield from me.find("sigma_bezier_no_overshoot")))
    assert widest(active()) > 1.5
    yield from me.keys(f"{UNDO} {UNDO}")
    assert widest(active()) < 1.001 and len(evaluated(active())) == len(active().data.vertices)
    assert len(active().data.polygons) == faces
    yield from me.keys(REDO)
    assert len(active().data.polygons) == faces + 2


def make_texts_live(me):
    with me.inside():
        for z in (0, 1):
            bpy.ops.object.text_add("EXEC_DEFAULT", True, location=(-1, 0, z), rotation=(np.pi / 2, 0, 0))
    yield from me.keys("A")
    yield from me.press("from_curve")
    assert len(curves()) == 2 and all(obj.select_get() for obj in curves())
    yield from me.open_redo_panel()
    yield from me.slide("sigma", -60, kind="HUD")
    first, second = (obj["sigma"] for obj in curves())
    assert first == second < 1
    yield from me.keys(UNDO)
    assert not curves()


def scenario_two_tracks_are_dropped_and_undone(me):
    with tempfile.TemporaryDirectory() as folder:
        for name, start in (("a.gpx", 0), ("b.gpx", 2e-5)):
            points = "".join(f'<rtept lat="0" lon="{start + step}"/>' for step in (0, 1e-5))
            Path(folder, name).write_text(f"<gpx><rte>{points}</rte></gpx>")
        with me.inside():
            files = [{"name": "a.gpx"}, {"name": "b.gpx"}]
            bpy.ops.sigma_bezier.import_points("INVOKE_DEFAULT", True, directory=folder, files=files)
        yield from me.open_redo_panel()
    step = np.radians(1e-5) * 6_378_137
    expect(bpy.data.objects["b"], [(step / 2, 0, 0), (1.5 * step, 0, 0)])
    yield from me.keys(UNDO)
    assert not bpy.data.curves

"""From Curve on hair, Grease Pencil and annotations."""

import bpy
import numpy as np
import oracle
import pytest
from mathutils import Euler, Matrix
from support import census, evaluated, link, ops, press, select

IS_OLD = bpy.app.version < (4, 3)
T = np.linspace(0, 6, 200)
WAVE = np.c_[T, np.sin(T), 0 * T]
SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
PLACE = Matrix.LocRotScale((1, 2, 3), Euler((0.3, 0.5, 1)), (2, 2, 2))


def moved(matrix, points):
    return np.array(points) @ np.array(matrix)[:3, :3].T + np.array(matrix)[:3, 3]


def fill(data, lines, radii, cyclic):
    data.attributes["position"].data.foreach_set("vector", np.concatenate(lines).ravel())
    for name, kind, domain, values in (("radius", "FLOAT", "POINT", radii), ("cyclic", "BOOLEAN", "CURVE", cyclic)):
        attribute = data.attributes.get(name) or data.attributes.new(name, kind, domain)
        attribute.data.foreach_set("value", np.broadcast_to(values, len(attribute.data)).tolist())


def hair(lines, radii=0.01, cyclic=False):
    data = bpy.data.hair_curves.new("Hair")
    data.add_curves([len(line) for line in lines])
    fill(data, lines, radii, cyclic)
    return link(data)


def pencil():
    (bpy.ops.object.gpencil_add if IS_OLD else bpy.ops.object.grease_pencil_add)(type="EMPTY")
    return bpy.context.object


def add_line(frame, line, cyclic=False):
    stroke = frame.strokes.new()
    stroke.points.add(len(line))
    stroke.points.foreach_set("co", line.ravel())
    stroke.display_mode = "3DSPACE"
    if IS_OLD:
        stroke.use_cyclic = cyclic
    return stroke


def sketch(layer, number, line, radii=0.01, cyclic=False):
    frame = layer.frames.new(number)
    if IS_OLD:
        stroke = add_line(frame, line, cyclic)
        stroke.line_width = 20
        stroke.points.foreach_set("pressure", np.broadcast_to(radii, len(line)) / 0.01)
    else:
        frame.drawing.add_strokes([len(line)])
        fill(frame.drawing, [line], radii, cyclic)


def middle_line(obj):
    obj.data.bevel_depth = 0
    return evaluated(obj)


def thickest(obj):
    tube, line = evaluated(obj), middle_line(obj)
    return np.linalg.norm(tube[:, None] - line, axis=2).min(axis=1).max()


def test_hair_keeps_its_place_its_radii_and_its_closed_curves(api):
    source = hair([WAVE[::40], SQUARE, SQUARE[:1]], np.linspace(0.1, 0.01, 10), [False, True, False])
    source.matrix_world = PLACE
    obj = api.create_from_curve(source)
    points = np.concatenate(api.control_points(obj)) + obj.location[:]
    assert points == pytest.approx(moved(PLACE, [*WAVE[::40], *SQUARE]), abs=1e-5)
    assert [spline.use_cyclic_u for spline in obj.data.splines] == [False, True]
    assert thickest(obj) == pytest.approx(0.2, abs=1e-3)
    assert oracle.distances(points, middle_line(obj)).max() < 1e-4


@pytest.mark.parametrize("kind", ["CATMULL_ROM", "POLY", "BEZIER"])
@pytest.mark.parametrize("cyclic", [False, True])
def test_with_keep_shape_it_is_what_blender_draws(api, kind, cyclic):
    select(source := hair([WAVE[::40]], cyclic=cyclic))
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curves.curve_type_set(type=kind)
    bpy.ops.object.mode_set(mode="OBJECT")
    obj = api.create_from_curve(source, keep_shape=True)
    select(source)
    bpy.ops.object.convert(target="MESH")
    drawn, ours = evaluated(bpy.context.object), middle_line(obj)
    assert oracle.distances(drawn, np.vstack([ours, ours[:cyclic]])).max() < 2e-3


def test_the_visible_strokes_of_the_current_frame(api):
    source, parent = pencil(), link(None)
    source.matrix_world = PLACE
    shown, hidden, ring = (source.data.layers.new(name) for name in "abc")
    for number, line in ((1, WAVE + 1), (5, WAVE[::40]), (9, WAVE + 2)):
        sketch(shown, number, line, np.linspace(0.05, 0.01, len(line)))
    sketch(hidden, 1, WAVE)
    sketch(ring, 1, SQUARE, cyclic=True)
    hidden.hide = True
    setattr(shown, "location" if IS_OLD else "translation", (0, 0, 1))
    source.data.update_tag()
    bpy.context.scene.frame_set(7)
    obj = api.create_from_curve(source)
    wave, square = (points + obj.location[:] for points in api.control_points(obj))
    assert wave == pytest.approx(moved(PLACE @ Matrix.Translation((0, 0, 1)), WAVE[::40]), abs=1e-5)
    assert square == pytest.approx(moved(PLACE, SQUARE), abs=1e-5) and obj.data.splines[1].use_cyclic_u
    assert thickest(obj) == pytest.approx(0.1, abs=1e-3)

    source.matrix_world = Matrix()
    bpy.context.view_layer.update()
    ring.parent = parent
    parent.location.x = 5
    obj = api.create_from_curve(source)
    assert api.control_points(obj)[1] + obj.location[:] == pytest.approx(SQUARE + np.array([5, 0, 0]), abs=1e-5)


def test_the_button_simplifies_a_dense_stroke_and_keeps_a_box_and_hair(api, rng):
    source = pencil()
    sketch(source.data.layers.new("a"), 1, WAVE + rng.normal(0, 0.003, WAVE.shape))
    sketch(source.data.layers.new("b"), 1, SQUARE + np.array([0, 3, 0]), cyclic=True)
    press("from_curve")
    wave, box = api.control_points(bpy.context.object)
    assert len(wave) < 20 and len(box) == 12
    line = middle_line(bpy.context.object)
    assert oracle.distances(line[line[:, 1] < 2], WAVE).max() < 0.04
    assert abs(line[line[:, 1] > 2, :2] - (0.5, 3.5)).max(axis=1) == pytest.approx(0.5, abs=1e-4)
    select(hair([WAVE]))
    press("from_curve")
    assert len(api.control_points(bpy.context.object)[0]) == 3 * len(WAVE) - 2


@pytest.mark.skipif((4, 3) <= bpy.app.version < (5, 0), reason="Python cannot write an annotation there")
def test_with_nothing_selected_it_takes_the_annotation(api):
    api.create_curve(SQUARE).select_set(False)
    scene = bpy.context.scene
    annotation = (bpy.data.grease_pencils if IS_OLD else bpy.data.annotations).new("Notes")
    setattr(scene, "grease_pencil" if IS_OLD else "annotation", annotation)
    for offset in (0, 1):
        add_line(annotation.layers.new("Note").frames.new(1), WAVE + offset)
    annotation.layers[1].annotation_hide = True
    press("from_curve")
    (points,) = api.control_points(bpy.context.object)
    assert len(points) < 20 and oracle.distances(evaluated(bpy.context.object), WAVE).max() < 0.035


def test_nothing_to_take_is_refused(api):
    sources = [pencil(), link(bpy.data.hair_curves.new("Bald")), hair([SQUARE[[0, 0]]]), bpy.context.scene]
    before = census()
    for source in sources:
        with pytest.raises(ValueError, match="no curve or stroke"):
            api.create_from_curve(source)
    with pytest.raises(RuntimeError, match="no curve or stroke"):
        ops.from_curve()
    assert census() == before

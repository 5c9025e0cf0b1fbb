"""The Tube, by its button and its panel."""

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import REDO, SIGMA, STARTER, UNDO, active, click_point, evaluated, expect


def scenario_a_tube_is_added_changed_and_undone(me):
    panel = bpy.types.SIGMA_BEZIER_PT_tube
    bpy.utils.unregister_class(panel)
    panel.bl_options, panel.bl_order = set(), -1
    bpy.utils.register_class(panel)
    yield from me.press("add_curve")
    yield from me.press("add_tube")
    count = len(evaluated(active()))
    assert count % 12 == 0 and np.ptp(evaluated(active())[:, 1]) > 0.05

    yield from me.slide(SIGMA, -60)
    assert active()["sigma"] < 1 and len(evaluated(active())) == count
    detail = f'["{active().modifiers[0].node_group.interface.items_tree["Detail"].identifier}"]'
    yield from me.slide(detail, 60, cancel=True)
    assert len(evaluated(active())) == count
    yield from me.slide(detail, 60)
    assert len(evaluated(active())) > count
    yield from me.keys(UNDO)
    assert len(evaluated(active())) == count
    yield from me.keys(f"{UNDO} {UNDO}")
    assert not active().modifiers
    expect(active(), STARTER)
    yield from me.keys(REDO)
    assert len(evaluated(active())) == count

    yield from me.keys("TAB")
    yield from click_point(me, 3)
    yield from me.keys("G X 1 RET TAB")
    assert np.allclose(evaluated(active())[-12:].mean(axis=0), (2, 0, 0), atol=1e-4)
    yield from me.press("remove_tube")
    api.update_curve(active(), thickness=0)
    expect(active(), STARTER + np.outer([0, 0, 0, 1], (1, 0, 0)))

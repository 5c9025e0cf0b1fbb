"""Save one curve of each kind as `tests/blender/format_<version>.blend`. Run it with bpy 4.2, once for each format.

A fixture stands for the files that users have saved, so an existing one is never overwritten.
"""

import sys

import addon

sys.path[:0] = [str(addon.ROOT / "tests"), str(addon.ROOT / "tests/blender")]


def main() -> None:
    with addon.installed() as api:
        import bpy
        import support
        from oracle import ARCH, WAVE, circle

        path = addon.ROOT / f"tests/blender/format_{support.module('scene.record').VERSION}.blend"
        if path.exists():
            raise SystemExit(f"{path.name} exists")
        api.create_curve([WAVE, circle(5)], cyclic=[False, True], sigma=0.6, phi="sine(3)", name="Bezier")
        api.create_curve(ARCH, sigma=0.6, phi="(1 - cos(pi*t)) / 2", basis="lambda_mu(2, 5)", name="Formula")
        api.create_curve(WAVE, sigma=0.6, mode="SPLINE", basis="yan(1)", name="Spline")
        api.create_curve(circle(8), mode="THROUGH", cyclic=True, continuity=2, name="Through")
        api.create_curve(WAVE, mode="THROUGH", no_overshoot=True, name="No Overshoot")
        api.create_curve([(x, x**3 / 9) for x in range(1, 6)], mode="THROUGH", graph=True, name="Graph")
        animated = api.create_curve(WAVE, name="Animated")
        support.key_sigma(animated, (1, 0.9), (5, 0.2))
        support.link(animated.copy()).name = "Linked"

        rigged, handle = support.poly_object(WAVE), support.link(None, "Handle")
        rigged.name = "Rigged"
        hook = rigged.modifiers.new("Hook", "HOOK")
        hook.object = handle
        hook.vertex_indices_set([2])
        api.add_modifier(rigged, phi="sine(3)")
        support.key_sigma(rigged, (1, 0.9), (5, 0.2))
        for frame in (1, 5):
            handle.location.z = frame
            handle.keyframe_insert("location", frame=frame)
        tube = support.poly_object([(0, 0, 0), (3, 0, 0)])
        tube.name = "Tube"
        tube.data.splines[0].points.foreach_set("radius", [1, 3])
        api.add_modifier(tube, thickness=0.1, samples=5)
        bpy.context.scene.frame_set(1)
        bpy.context.scene.render.filepath = "//"
        for area in (area for screen in bpy.data.screens for area in screen.areas):
            for browser in (space for space in area.spaces if space.type == "FILE_BROWSER" and space.params):
                browser.params.directory = b"//"
        bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=True)


if __name__ == "__main__":
    main()

"""Install the zip in a scratch Blender, build example scenes, and write a .blend and a picture of each to `build/`."""

import argparse
import importlib
import sys

import addon

SCENES = sorted(
    path.stem for path in (addon.ROOT / "examples").glob("*.py") if path.stem not in ("studio", "paper_figures")
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", nargs="?", choices=(*SCENES, "all"), default="sigma_sweep")
    scene = parser.parse_args().scene
    folder = addon.ROOT / "build"
    folder.mkdir(exist_ok=True)
    sys.path.append(str(addon.ROOT / "examples"))
    with addon.installed():
        import bpy

        for name in SCENES if scene == "all" else [scene]:
            bpy.ops.wm.read_homefile(use_empty=True)
            importlib.import_module(name).build()
            importlib.import_module("studio").render(folder / f"{name}.png")
            bpy.ops.wm.save_as_mainfile(filepath=str(folder / f"{name}.blend"), compress=True)
            print(f"Wrote build/{name}.blend and build/{name}.png")


if __name__ == "__main__":
    main()

"""Build the add-on's zip, and install it in a scratch Blender. Run this file to build it into `dist/`."""

import importlib
import importlib.util
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parents[1]
MODULE = "bl_ext.user_default.sigma_bezier"


def _module_tool() -> list[str | Path]:
    spec = importlib.util.find_spec("bpy")
    if not (spec and spec.origin):
        raise SystemExit('Blender\'s Python module is missing: pip install -e ".[blender]"')
    return [sys.executable, next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))]


def build(folder: Path, blender: str = "") -> Path:
    """Validate and build the zip with the extension tool of the program `blender`, or else of Blender's module."""
    tool = [blender, "--command", "extension"] if blender else _module_tool()
    folder.mkdir(parents=True, exist_ok=True)
    archive = folder / "sigma_bezier.zip"
    for arguments in (["build", "--source-dir", ROOT, "--output-filepath", archive], ["validate", archive]):
        subprocess.run([*tool, *arguments], check=True, stdout=subprocess.DEVNULL)
    return archive


@contextmanager
def installed() -> Iterator[ModuleType]:
    """Start Blender with scratch preferences, install the zip, and give its `api`. Enter before importing bpy."""
    with tempfile.TemporaryDirectory() as scratch:
        if "bpy" not in sys.modules:
            os.environ["BLENDER_USER_RESOURCES"] = scratch
        elif "BLENDER_USER_RESOURCES" not in os.environ:
            raise SystemExit("Set BLENDER_USER_RESOURCES to a scratch folder before starting Blender")
        import bpy

        archive = build(Path(scratch), bpy.app.binary_path)
        bpy.ops.extensions.package_install_files(filepath=str(archive), repo="user_default", enable_on_install=True)
        bpy.ops.wm.read_homefile(use_empty=True)
        try:
            yield importlib.import_module(f"{MODULE}.api")
        finally:
            # Blender's module crashes or hangs at exit if an add-on is still registered.
            bpy.ops.wm.read_homefile(use_empty=True)
            bpy.ops.preferences.addon_disable(module=MODULE)


if __name__ == "__main__":
    print(build(ROOT / "dist"))

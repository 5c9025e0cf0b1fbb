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


def build(folder: Path) -> Path:
    """Validate and build the zip with Blender's own extension tool."""
    spec = importlib.util.find_spec("bpy")
    if not (spec and spec.origin):
        raise SystemExit('Blender\'s Python module is missing: pip install -e ".[blender]"')
    tool = next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    folder.mkdir(parents=True, exist_ok=True)
    archive = folder / "sigma_bezier.zip"
    for arguments in (["build", "--source-dir", ROOT, "--output-filepath", archive], ["validate", archive]):
        subprocess.run([sys.executable, tool, *arguments], check=True, stdout=subprocess.DEVNULL)
    return archive


@contextmanager
def installed() -> Iterator[ModuleType]:
    """Start Blender with scratch preferences, install the zip, and give its `api`. Enter before importing bpy."""
    with tempfile.TemporaryDirectory() as scratch:
        archive = build(Path(scratch))
        os.environ["BLENDER_USER_RESOURCES"] = scratch
        import bpy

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

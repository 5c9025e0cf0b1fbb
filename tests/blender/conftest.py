"""Every test here runs in real Blender, against the add-on as installed from its zip."""

import atexit
import os
import sys
from contextlib import ExitStack

import addon
import pytest

_installation = ExitStack()
# Before any test module imports bpy, which reads the scratch folder's location once.
_api = _installation.enter_context(addon.installed())


def pytest_sessionfinish(exitstatus):
    _installation.close()
    # After any glTF export, bpy 4.2 crashes as the interpreter shuts down. Leave before that, with pytest's verdict.
    atexit.register(_leave, int(exitstatus))


def _leave(status):
    sys.stdout.flush()
    os._exit(status)


@pytest.fixture
def api():
    return sys.modules[_api.__name__]


@pytest.fixture(autouse=True)
def empty_file(capfd):
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True)
    yield
    # Blender only prints what goes wrong in a handler, a property's setter or a layout.
    printed = "".join(capfd.readouterr())
    assert not any(sign in printed for sign in ("Traceback", "not found", "unknown operator", "Dependency cycle")), (
        printed
    )
    # In 4.2, a context that is tied to a scene dangles once another file is opened, and crashes a later test at random.
    assert not bpy.context.id_data, "use scene.tool_settings, not context.tool_settings"

"""The example of a hose on a robot arm."""

import importlib

import addon
import bpy
import numpy as np
import pytest
from support import evaluated


def test_the_hose_stays_in_its_clips(monkeypatch):
    monkeypatch.syspath_prepend(addon.ROOT / "examples")
    example = importlib.import_module("robot_hose")
    example.build()
    parts = [bpy.data.objects[name] for name in ("Part", "Part.001", "Part.002", "Part.003")]
    for elbow in (0.3, 1.8):
        parts[2].rotation_euler.y = elbow
        clips = [evaluated(obj)[: len(heights)] for obj, (*_, heights) in zip(parts, example.PARTS, strict=True)]
        middles = evaluated(bpy.data.objects["Hose"]).reshape(-1, 12, 3).mean(axis=1)
        assert middles[::32] == pytest.approx(np.vstack(clips), abs=1e-5)

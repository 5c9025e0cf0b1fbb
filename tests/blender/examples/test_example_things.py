"""The example scenes of lofts and of a title."""

import importlib

import addon
import bpy
import numpy as np
import pytest
from scipy.spatial import KDTree
from support import evaluated


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(addon.ROOT / "examples")
    return importlib.import_module


def test_the_lofts_keep_within_their_sections(example):
    example("lofts").build()
    bottle, duct, hull, wing = (evaluated(bpy.data.objects[name]) for name in ("Bottle", "Duct", "Hull", "Wing"))
    assert np.ptp(bottle, axis=0) == pytest.approx([1.1, 1.1, 3.3], abs=1e-5)
    assert len(duct) == 2 * 25 * 48
    assert min(hull[:, 2].min(), wing[:, 2].min()) > -0.05


def test_the_first_title_is_its_text(example):
    example("title").build()
    text = bpy.data.objects["Text"]
    text.hide_viewport = False
    title = bpy.data.objects["Title"]
    assert KDTree(evaluated(title) - title.location).query(evaluated(text))[0].max() < 1e-4

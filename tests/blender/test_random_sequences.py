"""Random runs of everyday operations, with every curve compared to a model of it after each step."""

import copy
from dataclasses import dataclass

import bpy
import numpy as np
import pytest
from oracle import PHI_SPECS, WAVE
from support import assert_curve, link, ops, pick, reopen, select, set_property


@dataclass
class Model:
    """What a curve should be. Linked copies share one. Objects are never rotated or scaled."""

    points: np.ndarray
    sigma: float = 1.0
    phi: str = "cubic"
    mode: str = "BEZIER"
    cyclic: bool = False
    plain: bool = False


class Run:
    def __init__(self, api, rng, path):
        self.api, self.rng, self.path = api, rng, path
        self.models = {api.create_curve(WAVE).name: Model(WAVE)}
        bpy.ops.ed.undo_push()

    def sigma(self, obj, model):
        model.sigma = self.rng.random()
        set_property(obj, "sigma", model.sigma)

    def phi(self, obj, model):
        model.phi = str(self.rng.choice(PHI_SPECS))
        set_property(obj, "phi", model.phi)

    def bad_phi(self, obj, model):
        set_property(obj, "phi", "t")
        set_property(obj, "phi", model.phi)

    def points(self, obj, model):
        model.points = self.rng.normal(size=(self.rng.integers(3, 9), 3))
        self.api.update_curve(obj, points=model.points)

    def mode(self, obj, model):
        model.mode, model.cyclic = str(self.rng.choice(["BEZIER", "SPLINE"])), self.rng.random() < 0.3
        self.api.update_curve(obj, mode=model.mode, cyclic=model.cyclic)

    def reverse(self, obj, model):
        ops.reverse()
        model.points = model.points[::-1]

    def edit_points(self, obj, model):
        pick(self.api.edit_points(obj), [1])
        bpy.ops.transform.translate(value=(0, 1, 0))
        bpy.ops.object.editmode_toggle()
        model.points = model.points + np.outer(np.arange(len(model.points)) == 1, [0, 1, 0])

    def set_origin(self, obj, model):
        bpy.context.scene.cursor.location = self.rng.normal(size=3)
        model.points = model.points + (obj.location - bpy.context.scene.cursor.location)[:]
        bpy.ops.object.origin_set(type="ORIGIN_CURSOR")

    def move(self, obj, model):
        obj.location = self.rng.normal(size=3)

    def duplicate(self, obj, model):
        linked = self.rng.random() < 0.6
        bpy.ops.object.duplicate(linked=linked)
        self.models[bpy.context.object.name] = model if linked else copy.copy(model)

    def script_copy(self, obj, model):
        twin = obj.copy()
        twin.data = obj.data.copy()
        self.models[link(twin).name] = copy.copy(model)

    def single_user(self, obj, model):
        bpy.ops.object.make_single_user(object=True, obdata=True)
        self.models[obj.name] = copy.copy(model)

    def rename(self, obj, model):
        del self.models[obj.name]
        obj.name = f"Curve {self.rng.integers(10**9)}"
        self.models[obj.name] = model

    def delete(self, obj, model):
        if sum(not other.plain for name, other in self.models.items() if name != obj.name):
            del self.models[obj.name]
            bpy.ops.object.delete()

    def convert(self, obj, model):
        if sum(not other.plain for other in self.models.values()) > 1:
            ops.to_plain_curve()
            self.models[obj.name] = copy.copy(model)
            self.models[obj.name].plain = True

    def undo(self, obj, model):
        bpy.ops.ed.undo_push()
        before = copy.deepcopy(self.models)
        getattr(self, self.rng.choice(["phi", "points", "duplicate", "delete", "convert", "edit_points"]))(obj, model)
        bpy.ops.ed.undo_push()
        bpy.ops.ed.undo()
        if self.rng.random() < 0.5:
            bpy.ops.ed.redo()
        else:
            self.models = before

    def reopen(self, obj, model):
        reopen(self.path)


STEPS = [name for name in vars(Run) if not name.startswith("_")]


@pytest.mark.parametrize("seed", range(6))
def test_random_sequences(api, tmp_path, seed):
    run = Run(api, np.random.default_rng(seed), tmp_path / "run.blend")
    for step in run.rng.choice(STEPS, 45):
        name = run.rng.choice([name for name, model in run.models.items() if not model.plain])
        print(step, name)
        select(bpy.data.objects[name])
        getattr(run, step)(bpy.data.objects[name], run.models[name])
        assert set(bpy.data.objects.keys()) == set(run.models)
        for name, m in run.models.items():
            obj = bpy.data.objects[name]
            assert_curve(obj, m.points + obj.location[:], sigma=m.sigma, phi=m.phi, mode=m.mode, cyclic=m.cyclic)

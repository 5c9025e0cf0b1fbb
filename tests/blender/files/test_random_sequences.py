"""Random runs of everyday operations, with every curve and surface compared to a model of it after each step."""

import copy
from dataclasses import dataclass

import bpy
import numpy as np
import oracle
import pytest
from oracle import NET, PHI_SPECS, WAVE
from support import assert_curve, evaluated, link, ops, pick, reopen, select, set_property


@dataclass
class Model:
    """What a curve should be. Linked copies share one. Objects are never rotated or scaled."""

    points: np.ndarray
    sigma: float = 1.0
    phi: str = "cubic"
    mode: str = "BEZIER"
    cyclic: bool = False
    plain: bool = False
    kind: str = "curve"
    faces: int = 5

    def check(self, obj):
        points = self.points + obj.location[:]
        if self.kind == "curve":
            assert_curve(obj, points, sigma=self.sigma, phi=self.phi, mode=self.mode, cyclic=self.cyclic)
            return
        if self.kind == "patch":
            wanted = oracle.patch(points, (self.faces, self.faces), self.sigma, self.phi)
        else:
            # Between two sections each column is a straight cubic.
            columns = np.linspace(*points, 4).reshape(4, -1)
            wanted = oracle.curve(columns, np.linspace(0, 1, self.faces + 1), self.sigma, self.phi).reshape(-1, 3)
        assert evaluated(obj) == pytest.approx(wanted, abs=1e-4)


class Run:
    def __init__(self, api, rng, path, kind):
        self.api, self.rng, self.path = api, rng, path
        make, points, options = {
            "curve": (api.create_curve, WAVE, {}),
            "patch": (api.create_surface, NET, {"resolution": 5}),
            "loft": (api.create_loft, NET[:2], {"steps": 5}),
        }[kind]
        self.models = {make(points, **options).name: Model(points, kind=kind)}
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
        count = self.rng.integers(3, 9)
        if model.kind == "curve":
            model.points = self.rng.normal(size=(count, 3))
        else:
            rows = np.moveaxis(np.indices((len(model.points), count, 1))[..., 0], 0, 2)
            model.points = 9 * rows + self.rng.normal(size=rows.shape)
        self.api.update_curve(obj, points=model.points)

    def mode(self, obj, model):
        if model.kind != "curve":
            model.faces = int(self.rng.integers(2, 9))
            self.api.update_curve(obj, **{"resolution" if model.kind == "patch" else "steps": model.faces})
            return
        model.mode, model.cyclic = str(self.rng.choice(["BEZIER", "SPLINE"])), self.rng.random() < 0.3
        self.api.update_curve(obj, mode=model.mode, cyclic=model.cyclic)

    def reverse(self, obj, model):
        if model.kind == "curve":
            ops.reverse()
            model.points = model.points[::-1]
        else:
            obj.sigma_bezier_flip = not obj.sigma_bezier_flip

    def edit_points(self, obj, model):
        pick(self.api.edit_points(obj), [1])
        bpy.ops.transform.translate(value=(0, 0, 1))
        bpy.ops.object.editmode_toggle()
        model.points = model.points.copy()
        model.points.reshape(-1, 3)[1, 2] += 1

    def set_origin(self, obj, model):
        bpy.context.scene.cursor.location = self.rng.normal(size=3)
        model.points = model.points + (obj.location - bpy.context.scene.cursor.location)[:]
        bpy.ops.object.origin_set(type="ORIGIN_CURSOR")

    def apply(self, obj, model):
        if obj.data.users == 1:
            model.points = model.points + obj.location[:]
            (ops.apply_transform if model.kind == "curve" else bpy.ops.object.transform_apply)()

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
        getattr(self, self.rng.choice(["phi", "points", "mode", "duplicate", "delete", "convert", "edit_points"]))(
            obj, model
        )
        bpy.ops.ed.undo_push()
        bpy.ops.ed.undo()
        if self.rng.random() < 0.5:
            bpy.ops.ed.redo()
        else:
            self.models = before

    def reopen(self, obj, model):
        reopen(self.path)


STEPS = [name for name in vars(Run) if not name.startswith("_")]


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["curve"] * 6 + ["patch", "loft"] * 3)))
def test_random_sequences(api, tmp_path, seed, kind):
    run = Run(api, np.random.default_rng(seed), tmp_path / "run.blend", kind)
    for step in run.rng.choice(STEPS, 45):
        name = run.rng.choice([name for name, model in run.models.items() if not model.plain])
        print(step, name)
        select(bpy.data.objects[name])
        getattr(run, step)(bpy.data.objects[name], run.models[name])
        assert set(bpy.data.objects.keys()) == set(run.models)
        for name, model in run.models.items():
            model.check(bpy.data.objects[name])

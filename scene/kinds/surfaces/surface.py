"""Patches and lofts as kinds of σ-object."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar, Self, cast

import bpy
import numpy as np
from bmesh.types import BMesh
from bpy.types import Collection, Mesh, Object

from ....core.arrays import norm
from ....core.checks import Array, as_sigma, check_count
from ....core.fitting.polygons import Polygons
from ....core.limits import MAX_NET_SIDE
from ....core.measuring.sketch import Sketch
from ....core.modes.mode import Option
from ....core.ordering.chains import Chain
from ....core.surfaces.grid import quad_grid
from ....core.surfaces.loft import inserted
from ....core.surfaces.net import Net, oriented
from ....core.surfaces.settings import LOFT_OPTIONS, PATCH_OPTIONS, SurfaceSettings
from ....core.surfaces.sheet import Layout, Sheet, loft_sheet, patch_sheet
from ...blender.arrays import read, transformed
from ...common import properties, record, shape_keys
from ...common.attachments import carry_over
from ...common.interface import Update
from ...common.life_cycle import Keyed
from ...common.origin_shifts import affine_between
from ...common.placing import centered, checked_place
from . import meshes

_EDITED = "Its mesh was edited by hand"
_SHARED = ("sigma", "phi", "basis", "force", "points")


class SurfaceKind(Keyed[Mesh, SurfaceSettings]):
    noun = "σ-surface"
    polygons_type = Net
    tag: ClassVar[str]
    options: ClassVar[tuple[Option, ...]]

    @staticmethod
    @abstractmethod
    def sheet(net: Net, settings: SurfaceSettings) -> Sheet: ...

    @classmethod
    def matches(cls, obj: Object) -> bool:
        return obj.type == "MESH" and record.has_record(obj.data) and obj.data[record.KEY].get("kind") == cls.tag

    @classmethod
    def create(
        cls, net: Net, sigma: float, name: str, center: bool, collection: Collection | None, **options: object
    ) -> Self:
        sigma, collection = as_sigma(sigma), checked_place(name, collection)
        settings = SurfaceSettings(cls.options, **options)
        net, origins = centered(net, False) if center else (net, [[0.0, 0.0, 0.0]])
        net.check_float32()
        sheet = cls.sheet(net, settings)
        kind = cls(obj := bpy.data.objects.new(name, bpy.data.meshes.new(name)))
        meshes.build(kind.holder, sheet)
        properties.put(obj, sigma=sigma, phi=settings.values["phi"], basis=settings.values["basis"])
        shape_keys.drive(shape_keys.add(obj, cls.driven), cls.driven, obj, sigma)
        kind._write(net, settings, sheet, sigma)
        obj.location = origins[0]
        collection.objects.link(obj)
        return kind

    def _write(self, net: Polygons, settings: SurfaceSettings, sheet: Sheet, sigma: float) -> None:
        shapes = sheet.shapes.astype(np.float32)
        meshes.fill(self.holder, shapes)
        record.save(
            self.holder,
            settings.values,
            sigma,
            **record.stored_points(net),
            kind=self.tag,
            layout=list(map(int, sheet.layout)),
            shapes=shapes.ravel(),
            furthest=int(norm(sheet.shapes[0] - sheet.shapes[-1]).argmax()),
        )

    def settings(self) -> SurfaceSettings:
        with record.reading(self.holder) as stored:
            return SurfaceSettings(
                self.options, stored["phi"], stored["basis"], **{one.name: stored[one.name] for one in self.options}
            )

    @property
    def layout(self) -> Layout:
        with record.reading(self.holder) as stored:
            return Layout(*stored["layout"])

    def examine(self) -> tuple[Polygons, str]:
        mesh, net, count = self.holder, record.polygons(self.holder, Net), 1 + len(self.driven)
        with record.reading(mesh) as stored:
            fitted = np.array(stored["shapes"], dtype=np.float32).reshape(count, -1, 3)
        if not meshes.has_layout(mesh, self.layout):
            return net, _EDITED
        blocks = mesh.shape_keys.key_blocks[:count] if mesh.shape_keys else []
        if len(blocks) < count or any(len(block.points) != fitted.shape[1] for block in blocks):
            return net, "Its shape keys were removed by hand"
        now = np.concatenate([read(mesh.vertices, "co", 3), *(read(block.points, "co", 3) for block in blocks)])
        if (matrix := affine_between(np.concatenate([fitted[0], *fitted]), now)) is None:
            # Set Origin or Apply may have come before the edit. Then Rebuild should stay in place.
            moves = now[: fitted.shape[1]].astype(np.float64) - fitted[0]
            return net.moved(np.nan_to_num(np.median(moves, axis=0))), _EDITED
        return replace(net, points=transformed(matrix, net.points)), shape_keys.hand_edit(mesh.shape_keys, self.driven)

    def _fit(self, polygons: Polygons, settings: SurfaceSettings, afresh: bool, force: bool) -> Update:
        sheet = self.sheet(cast(Net, polygons), settings)
        is_other = sheet.layout != self.layout
        if (is_other or force) and any(user.mode != "OBJECT" for user in self.users):
            raise ValueError(f"The faces of {self.obj.name!r} can be replaced in Object Mode only")
        if is_other:
            carry_over(self, lambda _: None)
        if is_other and not force and (lost := meshes.painted(self.obj, self.holder, self.layout)):
            raise ValueError(
                f"{self.obj.name!r} was not refitted, as other faces would lose {lost}: rebuild it first (force=True)"
            )

        def write() -> None:
            if is_other or force:
                meshes.rebuild(self.obj, self.holder, sheet)
            if is_other or force or afresh:
                shape_keys.resize(self.obj, self.driven, afresh)
            self._write(polygons, settings, sheet, self.stored["seen"]["sigma"])

        return write

    def _refit_torn(self) -> None:
        """Only the keys are at fault, so what was painted on the mesh must stay."""
        self.check_idle()
        if meshes.has_layout(self.holder, self.layout):
            self._write_fit(self._fit(self.polygons, self.settings(), afresh=True, force=False), afresh=True)

    def read(self) -> dict[str, object]:
        copied = ("phi", "basis", "resolution_u", "resolution_v", "steps")
        return {
            "sigma": self.sigma,
            **{name: value for name, value in self.settings().values.items() if name in copied},
        }

    @property
    def is_small(self) -> bool:
        return len(self.holder.vertices) <= 10_000

    @property
    def draw_cost(self) -> int:
        return max(len(self.holder.vertices) // 4, len(self.stored.get("points", ())) // 3)

    def sketch(self) -> Sketch:
        net = self.polygons
        quads = np.array(self.cage_faces(net), np.intp).reshape(-1, 4)
        edges = np.unique(np.vstack([net.edges(), quads[:, :2], quads[:, [3, 2]]]), axis=0)
        return Sketch(net.points, net.points[edges], np.empty((0, 2, 3)), np.empty((0, 4, 3)))

    def track(self) -> Array | None:
        blocks = self.holder.shape_keys.key_blocks[: 1 + len(self.driven)] if self.holder.shape_keys else []
        vertex = self.stored.get("furthest", 0)
        if len(blocks) < 2 or any(vertex >= len(block.points) for block in blocks):
            return None
        return np.array([block.points[vertex].co for block in reversed(blocks)])


class Patch(SurfaceKind):
    tag, options, sheet = "PATCH", PATCH_OPTIONS, staticmethod(patch_sheet)
    accepts = frozenset({*_SHARED, *(option.name for option in PATCH_OPTIONS)})
    driven = {
        "Between": shape_keys.Weight("2 * sigma * (1 - sigma)", lambda sigma: 2 * sigma * (1 - sigma)),
        "Flat": shape_keys.Weight("(1 - sigma) * (1 - sigma)", lambda sigma: (1 - sigma) ** 2),
    }

    def cage_faces(self, polygons: Polygons) -> list[list[int]]:
        return Layout(len(polygons.counts), polygons.counts[0]).quads().tolist()

    def cage_chains(self, mesh: BMesh, ranks: list[float]) -> list[Chain]:
        check_count(len(mesh.faces), (MAX_NET_SIDE - 1) ** 2, "quads in a net")
        grid = quad_grid([[vertex.index for vertex in face.verts] for face in mesh.faces])
        return [Chain(row) for row in oriented(grid, np.array(ranks)).tolist()]


class Loft(SurfaceKind):
    tag, options, sheet = "LOFT", LOFT_OPTIONS, staticmethod(loft_sheet)
    accepts = frozenset({*_SHARED, "cyclic", *(option.name for option in LOFT_OPTIONS)})
    driven = {"Ruled": shape_keys.CHORD["Chord"]}

    def cage_chains(self, mesh: BMesh, ranks: list[float]) -> list[Chain]:
        """A lone vertex is a section too. A copied section goes where it lengthens the loft least."""
        chains = super().cage_chains(mesh, ranks)
        rings = any(chain.closed for chain in chains)
        chains += [Chain([vertex.index], rings) for vertex in mesh.verts if not vertex.link_edges]
        chains.sort(key=lambda chain: (min(ranks[vertex] for vertex in chain.vertices), min(chain.vertices)))
        points = np.array([vertex.co[:] for vertex in mesh.verts])
        firsts = [ranks[chain.vertices[0]] for chain in chains]
        copies = [number for number in range(1, len(chains)) if firsts[number] == firsts[number - 1]]
        order = inserted([points[chain.vertices] for chain in chains], copies, bool(self.stored["closed"]))
        return [chains[number] for number in order]

"""The tables of `accuracy.py`. They damage a model and measure its repair as the tests do."""

import importlib
import io
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from pathlib import Path
from types import ModuleType

import bmesh
import bpy
import meshes
import numpy as np
import restoring
from bmesh.types import BMesh, BMFace
from mathutils.bvhtree import BVHTree
from support import edit, link

Tool = Callable[[], object]
# The true surface of a subdivided model is this many levels finer.
_FINER = 2


class Model:
    """One of Blender's primitives, or an OBJ file, subdivided `levels` times."""

    def __init__(self, source: str, levels: int, most: int) -> None:
        self.name = Path(source).stem.title() + (f", level {levels}" if levels else "")
        self._most = most
        bpy.ops.wm.read_homefile(use_empty=True)
        if source.lower().endswith(".obj"):
            bpy.ops.wm.obj_import(filepath=source, use_split_objects=False)
        else:
            getattr(bpy.ops.mesh, f"primitive_{source}_add")()
        self.mesh = self._subdivided(levels)
        self.truth = BVHTree.FromBMesh(self._subdivided(levels + _FINER if levels else 0))
        bpy.data.objects.remove(bpy.context.object)

    @staticmethod
    def _subdivided(levels: int) -> BMesh:
        obj, mesh = bpy.context.object, bmesh.new()
        obj.modifiers.new("Subdivision", "SUBSURF").levels = levels
        mesh.from_object(obj, bpy.context.evaluated_depsgraph_get())
        obj.modifiers.clear()
        return mesh

    def some(self, regions: Iterable) -> list:
        """An even choice, which is the same in every run."""
        found = list(regions)
        return [found[int(i)] for i in np.linspace(0, len(found) - 1, min(self._most, len(found)))]


def _tried(tool: Tool) -> None:
    """A refusal leaves the damage as it is. What the tool prints would break the table."""
    with suppress(ValueError, RuntimeError), redirect_stdout(io.StringIO()):
        tool()


def _table(title: str, columns: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n{title}\n\n| Model | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
    for cells in rows:
        print(f"| {' | '.join(cells)} |", flush=True)


@contextmanager
def _edgeflow(folder: Path | None) -> Iterator[list[Tool]]:
    """Its Set Flow, with the 16 iterations of its menu entry, if there is a folder."""
    if not folder:
        yield []
        return
    sys.path.append(str(folder.resolve().parent))
    operator = importlib.import_module(folder.resolve().name).op_set_edge_flow.SetEdgeFlowOP
    # Without a window there is no event, so its operator is never invoked.
    operator.is_invoked = False
    bpy.utils.register_class(operator)

    def set_flow() -> None:
        area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
        with bpy.context.temp_override(area=area):
            bpy.ops.mesh.set_edge_flow(iterations=16)

    yield [set_flow]
    bpy.utils.unregister_class(operator)


def _flow_cells(model: Model, tools: list[Tool]) -> Iterator[str]:
    obj = link(bpy.data.meshes.new(model.name))
    model.mesh.to_mesh(obj.data)
    edit(obj)
    bpy.ops.mesh.select_all(action="DESELECT")
    mesh = meshes.edited()
    for width in (1, 3):
        if not (bands := model.some(meshes.bands(mesh, width))):
            yield from ("", "")
            continue
        errors = [
            meshes.rms([meshes.error_after(partial(_tried, tool), *band, model.truth) for band in bands])
            for tool in tools
        ]
        yield ", ".join(f"{error:.1f}" for error in errors)
        yield f"{errors[2] / errors[1]:.2f}" if len(errors) > 2 else ""
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.objects.remove(obj)


def flow(api: ModuleType, models: list[Model], edgeflow: Path | None) -> None:
    with _edgeflow(edgeflow) as peers:
        tools = [lambda: None, *peers, api.flow_loops]
        title = f"Flow: the error in % of an edge when flattened, {'after EdgeFlow, ' * len(peers)}and after Flow"
        rows = ([model.name, *_flow_cells(model, tools)] for model in models)
        _table(title, ["One loop", "Ratio", "Three loops", "Ratio"], rows)


def _ratio(model: Model, regions: Iterable[set[BMFace]], ours: Tool, theirs: Tool) -> str:
    """Our error over theirs, with the count of the regions that both tools restored, and of those tried."""

    def error(region: set[BMFace], tool: Tool) -> float:
        return restoring.error(region, partial(_tried, tool), [], model.truth)

    errors = np.array([(error(each, ours), error(each, theirs)) for each in model.some(regions)]).reshape(-1, 2)
    own, other = errors[np.isfinite(errors).all(axis=1)].T
    count = f"{len(own)}" if len(own) == len(errors) else f"{len(own)} of {len(errors)}"
    return f"{meshes.rms(own) / meshes.rms(other):.2f} ({count})" if len(own) else ""


def bridge(api: ModuleType, models: list[Model]) -> None:
    def cell(model: Model, rows: int) -> str:
        theirs = partial(bpy.ops.mesh.bridge_edge_loops, number_cuts=rows - 1, interpolation="SURFACE", smoothness=0.5)
        return _ratio(model, restoring.bands(model.mesh, rows), api.bridge, theirs)

    rows = ([model.name, *(cell(model, rows) for rows in (3, 4, 5))] for model in models)
    _table("Bridge: our error over that of Bridge Edge Loops (bands)", ["3 rows", "4 rows", "5 rows"], rows)


def fill(api: ModuleType, models: list[Model]) -> None:
    def cell(model: Model, sides: int) -> str:
        return _ratio(model, restoring.holes(model.mesh, sides), api.fill, bpy.ops.mesh.fill_grid)

    rows = ([model.name, *(cell(model, sides) for sides in (3, 4, 5))] for model in models)
    _table("Fill: our error over that of Grid Fill (holes)", ["3 sides", "4 sides", "5 sides"], rows)

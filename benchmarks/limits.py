"""Try each stated limit, at it and past it, under a cap on memory. Linux only."""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tools"))

import addon
import numpy as np
from sigma_bezier.core import limits
from sigma_bezier.core.ordering.short_path import short_path

CAP = 6 * 2**30
rng = np.random.default_rng(3)


def attempt(work: Callable[[], object]) -> str:
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True)
    start = time.perf_counter()
    try:
        work()
        bpy.context.view_layer.update()
    except ValueError:
        return f"refused in {time.perf_counter() - start:.2f} s"
    return f"{time.perf_counter() - start:.1f} s"


def main() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))
    with addon.installed() as api, tempfile.TemporaryDirectory() as folder:
        walk, cubics = np.cumsum(rng.normal(size=(limits.MAX_POINTS + 1, 3)), axis=0), rng.normal(size=(200_001, 4, 3))
        for past in (0, 1):
            rows = "".join(f"{i:15},{i:15}\n" for i in range(limits.MAX_POINTS))
            Path(folder, f"{past}.csv").write_text(rows + " " * (past * limits.MAX_TABLE_BYTES))
        # Each takes 0 to be at the limit, and 1 to be past it.
        trials: dict[str, Callable[[int], object]] = {
            "points of one Bézier curve": lambda past: api.create_curve(walk[: limits.MAX_BEZIER_POINTS + past]),
            "points of an object": lambda past: api.create_curve(walk[: limits.MAX_POINTS + past], mode="THROUGH"),
            "splines": lambda past: api.create_curve(cubics[: limits.MAX_SPLINES + past]),
            "objects": lambda past: api.create_curves(cubics[: limits.MAX_OBJECTS + past]),
            "pieces": lambda past: api.create_curve(cubics[: 3000 + 3000 * past], phi="sine(101)"),
            "loose vertices": lambda past: short_path(cubics[: limits.MAX_LOOSE_POINTS + past, 0]),
            "table": lambda past: api.import_points(Path(folder, f"{past}.csv")),
            "sides of a net": lambda past: api.create_surface(walk[: 256 * (256 + past)].reshape(256, -1, 3)),
            "vertices of a surface": lambda past: api.create_surface(cubics[:4], resolution=(999, 1999 + past)),
            "sections": lambda past: api.create_loft(walk[: 100 * (limits.MAX_SECTIONS + past)].reshape(-1, 100, 3)),
            "tolerance": lambda past: api.create_curve(walk[:1100], tolerance=limits.MIN_TOLERANCE / (1 + past)),
            "polynomial(n)": lambda past: api.create_curve(walk[:50], phi=f"polynomial({1001 + 2 * past})"),
            "lambda_mu(λ, μ)": lambda past: api.create_curve(walk[:4], basis=f"lambda_mu({100_000 + past}, 0)"),
        }
        print("| limit | at it | past it |\n|---|---|---|")
        for name, trial in trials.items():
            print(f"| {name} | {attempt(lambda f=trial: f(0))} | {attempt(lambda f=trial: f(1))} |", flush=True)
    print(
        f"\nPeak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GB, of {CAP / 2**30:g} allowed"
    )


if __name__ == "__main__":
    main()

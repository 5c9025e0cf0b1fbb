"""Timing our work against a peer's, in turns."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field

Work = Callable[[], object]


@dataclass
class Case:
    """One row. `before` runs, untimed, ahead of each run, and is told who is next. A number is a peer's fixed time."""

    name: str
    ours: Work
    peers: dict[str, Work | float] = field(default_factory=dict)
    target: float | None = None
    before: Callable[[str], object] = lambda who: None
    calls: int = 1
    rounds: int = 9


def seconds(case: Case) -> dict[str, float]:
    """The best time of one call for each contender, as noise only adds. A first round warms up and is not counted."""
    contenders: dict[str, Work | float] = {"ours": case.ours, **case.peers}
    times: dict[str, list[float]] = {who: [] for who in contenders}
    for _ in range(case.rounds + 1):
        for who, work in contenders.items():
            if not callable(work):
                times[who].append(work)
                continue
            case.before(who)
            gc.collect()
            start = time.perf_counter()
            for _ in range(case.calls):
                work()
            times[who].append((time.perf_counter() - start) / case.calls)
    return {who: min(found[1:]) for who, found in times.items()}


def peak_megabytes(case: Case) -> float:
    """The most that Python and NumPy hold during one of our calls. Blender's own memory is not seen."""
    case.before("ours")
    tracemalloc.start()
    case.ours()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6

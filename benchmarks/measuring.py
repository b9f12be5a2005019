"""The states that every benchmark uses, and how time and memory are taken."""

import subprocess
import sys
import time
from dataclasses import dataclass
from timeit import timeit

import numpy as np


@dataclass
class Row:
    """One line of the report."""

    path: str
    ours: str
    peer: str
    result: str


def states(count):
    """Seeded p, T and phi over the range of weather and air handling."""
    random = np.random.default_rng(0)
    return (
        random.uniform(80e3, 103e3, count),
        random.uniform(253.15, 318.15, count),
        random.uniform(0.05, 1.0, count),
    )


def best_times(*tasks, rounds=7):
    """The shortest time of each task. They take turns, so that a busy spell hits all alike."""
    return _rounds(tasks, rounds).min(axis=0)


def median_round(*tasks, rounds=301):
    """The times of the round in which the last task's ratio to the first is the median.

    For short tasks this is steadier than their best times, which may come from different spells.
    """
    times = _rounds(tasks, rounds)
    return times[np.argsort(times[:, -1] / times[:, 0])[rounds // 2]]


def _rounds(tasks, rounds):
    return np.array([[timeit(task, number=1) for task in tasks] for _ in range(rounds)])


def run_process(*command):
    """Run a command, and give its seconds and its peak memory in MB."""
    # A child's peak starts at its parent's, so a small process stands in between.
    wrapper = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-S", "-c", wrapper, *map(str, command)])
    return time.perf_counter() - start, int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def duration(seconds):
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.0f} ns"


def faster(path, ours, peer_name, peer):
    """The row for two times, whichever of them is the shorter."""
    ratio, word = (peer / ours, "faster") if ours <= peer else (ours / peer, "slower")
    times = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.1f}"
    return Row(path, duration(ours), f"{peer_name}: {duration(peer)}", f"{times} times {word}")

"""The time that some processes would take with a core for each thread, measured on one core.

The scheduler shares one core evenly, which it does not do with several. So in a short interval, the
CPU time of the busiest thread is how far all of them would have come on a core each. Time in which
the core is idle counts in full. The sum counts waiting and wasted work, but not contention for
memory, and it shortens a delay of the network or the database while other threads keep the core busy.
"""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

CORE = max(os.sched_getaffinity(0))
# What a command must begin with, if its time is to be projected.
ON_ONE_CORE = ["taskset", "--cpu-list", str(CORE)]
# The seconds between two samples.
INTERVAL = 0.02
# Samples are joined until they count as this many seconds. In less, a thread gets too few of the
# scheduler's slices for the shares to be even. In more, threads that take turns seem to run at once.
RESOLUTION = 0.025


@dataclass(frozen=True)
class Sample:
    """One interval: when it ended, by the Unix clock, and what it counts as."""

    end: float
    wall: float
    projected: float


@dataclass
class Projection:
    samples: list[Sample] = field(default_factory=list)

    def seconds(self, start: float = 0, end: float = float("inf")) -> float:
        """The projected length of the time between two moments."""
        overlaps = (min(it.end, end) - max(it.end - it.wall, start) for it in self.samples)
        pairs = zip(self.samples, overlaps, strict=True)
        return sum(it.projected * max(overlap, 0) / it.wall for it, overlap in pairs)


def cpu_times(process: int) -> dict[str, float]:
    """The CPU seconds of each thread of a process and of its descendants."""
    times = {}
    # Any thread may end while it is being read.
    with suppress(FileNotFoundError, ProcessLookupError):
        for thread in Path(f"/proc/{process}/task").iterdir():
            with suppress(FileNotFoundError, ProcessLookupError):
                times[thread.name] = int((thread / "schedstat").read_bytes().split()[0]) / 1e9
                for child in (thread / "children").read_bytes().split():
                    times |= cpu_times(int(child))
    return times


def idle_seconds() -> float:
    """How long the core has had nothing to run."""
    rows = map(str.split, Path("/proc/stat").read_text(encoding="ascii").splitlines())
    idle, waiting_for_disks = next(row[4:6] for row in rows if row[0] == f"cpu{CORE}")
    return (int(idle) + int(waiting_for_disks)) / os.sysconf("SC_CLK_TCK")


@contextmanager
def project(processes: list[int]) -> Iterator[Projection]:
    """Samples these processes until the block ends."""
    projection, done = Projection(), threading.Event()

    def read() -> dict[str, float]:
        return {thread: used for it in processes for thread, used in cpu_times(it).items()}

    def sample() -> None:
        # The sampler's own work must not hide the core's idle time.
        os.sched_setaffinity(0, os.sched_getaffinity(0) - {CORE} or {CORE})
        before, start, idle_before, is_last = read(), time.time(), idle_seconds(), False
        used: defaultdict[str, float] = defaultdict(float)
        while not is_last:
            is_last = done.wait(INTERVAL)
            after, end, idle = read(), time.time(), idle_seconds()
            for thread, seconds in after.items():
                used[thread] += seconds - before.get(thread, 0)
            before, projected = after, max(used.values(), default=0) + idle - idle_before
            if projected >= RESOLUTION or is_last:
                projection.samples.append(Sample(end, end - start, projected))
                start, idle_before = end, idle
                used.clear()

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield projection
    finally:
        done.set()
        sampler.join()

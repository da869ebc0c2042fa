"""Running Concorde, LKH and GLKH. Each uses one thread, and works in a folder of its own."""

import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from harness import PeerAnswer


def run(command: list[str], folder: str, pattern: str, time_limit: float) -> PeerAnswer:
    """The cost is what `pattern` finds last in the output."""
    started = time.perf_counter()
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            costs = re.findall(pattern, process.communicate(timeout=time_limit)[0])
        except subprocess.TimeoutExpired:
            return PeerAnswer(None, time_limit)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if not costs:
        raise SystemExit(f"{command[0]} ended with {process.returncode}, and gave no cost")
    return PeerAnswer(float(costs[-1]), time.perf_counter() - started)


def concorde(program: Path, instance: Path, time_limit: float) -> PeerAnswer:
    """Its proof, with seed 1."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program.resolve()), "-s", "1", str(instance.resolve())]
        return run(command, folder, r"Optimal Solution: ([\d.]+)", time_limit)


def lkh(programs: Path, instance: Path, target: float, time_limit: float) -> PeerAnswer:
    """One run of LKH, or of GLKH on a GTSP, which ends at `target`. Both lie in `programs`."""
    options = {
        "PROBLEM_FILE": instance.name,
        "OPTIMUM": int(target),
        "RUNS": 1,
        "SEED": 1,
        "TIME_LIMIT": time_limit,
    }
    is_generalized = instance.suffix == ".gtsp"
    if is_generalized:
        # The settings of GLKH's own script for GTSPLIB.
        options |= {
            "ASCENT_CANDIDATES": 500,
            "INITIAL_PERIOD": 1000,
            "MAX_CANDIDATES": 30,
            "MAX_TRIALS": 1000,
            "PRECISION": 10,
        }
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "TMP").mkdir()
        (Path(folder) / "LKH").symlink_to((programs / "LKH").resolve())
        (Path(folder) / instance.name).symlink_to(instance.resolve())
        lines = [f"{key} = {value}\n" for key, value in options.items()]
        (Path(folder) / "run.par").write_text("".join(lines))
        program = (programs / ("GLKH" if is_generalized else "LKH")).resolve()
        pattern = r"Value = (\d+)" if is_generalized else r"Cost\.min = (\d+)"
        # Its own limit leaves out the ascent, with which it starts.
        return run([str(program), "run.par"], folder, pattern, 3 * time_limit)

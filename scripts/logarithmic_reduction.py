"""Times `solve` on processes of 500 phases beside logarithmic reduction in NumPy, which has no bound."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

PHASES = 500
LOADS = ("0.5", "0.9", "0.9999")
RUNS = 5
# The most times NumPy's time, the most MiB, and the greatest relative width that are aimed at.
TIME_TARGET = 3
MEMORY_TARGET = 200
WIDTH_TARGET = 1e-9


@dataclass
class Process:
    """A model file, and the same process as the blocks of its generator, without the diagonal."""

    name: str
    text: str
    up: Matrix
    local: Matrix
    down: Matrix


def modulated(load: str) -> Process:
    """One server, whose arrival rate follows a phase that moves round a ring by 1 or by 37."""
    text = f"""
        kind = "chain"
        state = ["n", "phase"]
        where = "phase < {PHASES}"
        means.N = "n"
        [transitions]
        arrive = {{ change = {{ n = 1 }}, rate = "{load} * 2 * phase / {PHASES - 1}" }}
        finish = {{ change = {{ n = -1 }}, rate = 1 }}
        step = {{ change = {{ phase = 1 }}, rate = 1 }}
        step_round = {{ change = {{ phase = {1 - PHASES} }}, rate = 1 }}
        jump = {{ change = {{ phase = 37 }}, rate = 0.5 }}
        jump_round = {{ change = {{ phase = {37 - PHASES} }}, rate = 0.5 }}
    """
    identity = np.eye(PHASES)
    up = np.diag(float(load) * 2 * np.arange(PHASES) / (PHASES - 1))
    local = np.roll(identity, 1, axis=1) + 0.5 * np.roll(identity, 37, axis=1)
    return Process("Modulated arrivals", text, up, local, identity)


def tandem(load: str) -> Process:
    """Two queues in a line. The second is finite, and blocks the first when it is full."""
    text = f"""
        kind = "chain"
        state = ["n", "second"]
        where = "second < {PHASES}"
        means.N = "n"
        [transitions]
        arrive = {{ change = {{ n = 1 }}, rate = {load} }}
        move = {{ change = {{ n = -1, second = 1 }}, rate = 1.25 }}
        finish = {{ change = {{ second = -1 }}, rate = 1 }}
    """
    up = float(load) * np.eye(PHASES)
    return Process("Tandem with blocking", text, up, np.eye(PHASES, k=-1), 1.25 * np.eye(PHASES, k=1))


def mean_level(process: Process) -> float:
    """The mean level, by the logarithmic reduction of Latouche and Ramaswami."""
    up, down = process.up, process.down
    identity = np.eye(PHASES)
    at_zero = process.local - np.diag((up + process.local).sum(axis=1))
    within = at_zero - np.diag(down.sum(axis=1))

    rise, fall = np.hsplit(np.linalg.solve(-within, np.hstack([up, down])), 2)
    descent, still_rising = fall, rise
    while still_rising.sum(axis=1).max() > 1e-16:
        returns = rise @ fall + fall @ rise
        twice = np.hstack([rise @ rise, fall @ fall])
        rise, fall = np.hsplit(np.linalg.solve(identity - returns, twice), 2)
        descent = descent + still_rising @ fall
        still_rising = still_rising @ rise
    rate = np.linalg.solve(-(within + up @ descent).T, up.T).T

    series = np.linalg.inv(identity - rate)
    equations = at_zero + rate @ down
    equations[:, 0] = series.sum(axis=1)
    empty = np.linalg.solve(equations.T, identity[0])
    return float((empty @ rate @ series @ series).sum())


def solve(text: str) -> tuple[dict[str, float], float]:
    """What the command gives for the mean level, and its peak memory in MiB."""
    command = [os.environ["PRODFORM"], "solve", "-", "--json"]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert child.stdin is not None and child.stdout is not None
    child.stdin.write(text)
    child.stdin.close()
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit("prodform did not solve the model")
    return json.loads(output)["system"]["N"], usage.ru_maxrss / 1024


def compare(process: Process, load: str) -> bool:
    """Prints one row of the table. Tells whether the two means agree."""
    theirs, ours = [], []
    for _ in range(RUNS):
        start = time.perf_counter()
        plain = mean_level(process)
        theirs.append(time.perf_counter() - start)
        # OpenBLAS keeps its threads spinning for a moment after its last call.
        time.sleep(0.5)
        start = time.perf_counter()
        mean, memory = solve(process.text)
        ours.append(time.perf_counter() - start)

    ratio = statistics.median(ours) / statistics.median(theirs)
    width = (mean["upper"] - mean["lower"]) / mean["value"]
    error = abs(plain / mean["value"] - 1)
    times = f"{statistics.median(theirs):.2f} s | {statistics.median(ours):.2f} s | {ratio:.1f}×"
    is_met = ratio <= TIME_TARGET and memory < MEMORY_TARGET and width < WIDTH_TARGET
    remark = "" if is_met else " MISSES a target"
    print(f"| {process.name} | {load} | {times} | {memory:.0f} MiB | {width:.0e} | {error:.0e} |{remark}")
    return error < 1e-5


def main() -> int:
    print("| Process | Load | NumPy | `solve` | Ratio | Peak memory | Width | NumPy's error |")
    print("| --- " * 8 + "|")
    agreements = [compare(make(load), load) for make in (modulated, tandem) for load in LOADS]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())

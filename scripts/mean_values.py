"""Solves one closed network with LINE's pfqn_mva and with prodform, and compares throughputs and times."""

import json
import sys
from importlib.metadata import version

import numpy
from common import prodform, timed
from line_solver.api.pfqn import pfqn_mva

JOBS = 15
# For each class: its think time, and then its demand at each queue.
TIMES = numpy.array(
    [
        [50, 10, 4, 8, 2, 6, 11],
        [80, 5, 13, 3, 9, 7, 2],
        [30, 7, 6, 14, 4, 2, 9],
        [100, 3, 9, 5, 16, 8, 6],
        [60, 12, 2, 6, 7, 15, 4],
    ]
)

model = "kind = 'network'\n"
for k in range(7):
    model += f"stations.s{k}.discipline = '{'ps' if k else 'delay'}'\n"
for r, times in enumerate(TIMES):
    service = ", ".join(f"s{k} = {time}" for k, time in enumerate(times))
    model += f"classes.c{r} = {{ jobs = {JOBS}, service = {{ {service} }} }}\n"

answer, ours = timed(lambda: prodform("solve - --float --json", model))
result, theirs = timed(lambda: pfqn_mva(TIMES[:, 1:].T.astype(float), numpy.full(5, JOBS), TIMES[:, 0].astype(float)))
throughputs = [metrics["throughput"]["value"] for metrics in json.loads(answer)["classes"].values()]
agreed = numpy.allclose(throughputs, numpy.ravel(result[0]), rtol=1e-9, atol=0)
print(f"LINE {version('line-solver')}: {theirs:.1f} s. prodform: {1000 * ours:.0f} ms, {theirs / ours:.0f} times faster.")
print(f"The throughputs {'agree' if agreed else 'DISAGREE'}.")
sys.exit(0 if agreed else 1)

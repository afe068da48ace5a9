"""Times Ciw and prodform on M/M/3 at load 0.8. An event is an arrival or a departure."""

import json
import os
import subprocess
import time

import ciw

MODEL = 'kind = "rigid"\nservers = 3\narrival = 2.4\nservice = 1\ndemand.1 = 1'
CUSTOMERS, RUNS, EVENTS = 200_000, 10, 10_000_000

ciw.seed(1)
network = ciw.create_network(
    arrival_distributions=[ciw.dists.Exponential(2.4)],
    service_distributions=[ciw.dists.Exponential(1)],
    number_of_servers=[3],
)
simulation = ciw.Simulation(network)
start = time.perf_counter()
simulation.simulate_until_max_customers(CUSTOMERS)
theirs = 2 * CUSTOMERS / (time.perf_counter() - start)
records = simulation.get_all_records()
wait = sum(record.waiting_time for record in records) / len(records)
print(f"Ciw {ciw.__version__}: {theirs:,.0f} events a second, mean wait {wait:.3f}")



def simulate(model):
    """The whole process is timed, but its warm-up and its saturated runs earn no events."""
    command = [os.environ["PRODFORM"], "simulate", "-", "--json", f"--runs={RUNS}", f"--events={EVENTS}"]
    one_core = {**os.environ, "RAYON_NUM_THREADS": "1"}
    start = time.perf_counter()
    output = subprocess.run(command, input=model, capture_output=True, text=True, check=True, env=one_core)
    return RUNS * EVENTS / (time.perf_counter() - start), json.loads(output.stdout)["system"]


ours, system = simulate(MODEL)
print(f"prodform: {ours:,.0f} events a second, mean wait {system['mean_wait']['value']:.3f}")
print(f"ratio: {ours / theirs:.0f}")
scheduled, _ = simulate('kind = "redundancy"\nservers = 3\ndegree = 2\narrival = 2.4')
print(f"through the scheduler, with 2 of 3 servers a job: {scheduled:,.0f} events a second, ratio {scheduled / theirs:.0f}")

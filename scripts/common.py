"""What the comparisons share: running prodform, and timing."""

import os
import subprocess
import sys
import time

sys.set_int_max_str_digits(0)


def prodform(arguments, model=""):
    command = [os.environ["PRODFORM"], *arguments.split()]
    return subprocess.run(command, input=model, capture_output=True, text=True, check=True).stdout


def timed(work):
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start

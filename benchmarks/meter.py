"""Runs a command, and prints its seconds and the peak memory of its largest process in MB.

A process of its own, because on Linux a child's peak starts at that of the parent.
"""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)

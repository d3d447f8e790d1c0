"""`make bench`, or `python -m benchmarks [PART ...]`."""

import sys

from benchmarks import agreement, peer, pipeline

PARTS = {
    "agreement": agreement.run,
    "peer": peer.run,
    "pipeline": pipeline.run,
    "simulation": pipeline.simulation,
    "scaling": pipeline.scaling,
}

for name in sys.argv[1:] or PARTS:
    print(f"\n{name}\n", flush=True)
    PARTS[name]()

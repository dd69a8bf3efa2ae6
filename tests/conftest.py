import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# A writer's fault must fail a test, not become a warning.
os.environ["SLABLINE_DEBUG"] = "1"

# Test processes run side by side, and their threads would only fight.
if os.environ.get("PYTEST_XDIST_WORKER"):
    os.environ.setdefault("NUMBA_NUM_THREADS", "1")

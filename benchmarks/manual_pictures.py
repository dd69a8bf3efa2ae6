"""Redraws docs/pictures.

    python benchmarks/manual_pictures.py [tutorial] [signs] [perimeters] [shapes]

With no name it does them all. `tutorial` includes the README's picture, and needs Chromium.
"""

import sys

from pictures.outputs import tutorial
from pictures.sketches import perimeters, shapes, signs

TASKS = {task.__name__: task for task in (tutorial, signs, perimeters, shapes)}

if __name__ == "__main__":
    for name in sys.argv[1:] or TASKS:
        TASKS[name]()

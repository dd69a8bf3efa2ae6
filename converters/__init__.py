"""Files to model, model to mesh, results to files."""

from slabline.solver.caches import stand_in_for_home

stand_in_for_home()

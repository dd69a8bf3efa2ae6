"""Elastic analysis beside PyNite, and on large meshes. Usage: python benchmarks/elastic_speed.py [FLOOR.dxf]"""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version

import slabline
from jobs import MODULUS, box, floor, job
from timing import peak_memory_gb, print_table, speed_block, timed

SIDE, THICKNESS, DIVISIONS = 10.0, 0.1, 40
MESH_SIZES = 0.509, 0.22, 0.118


def pynite():
    from Pynite import FEModel3D

    model = FEModel3D()
    model.add_material("concrete", MODULUS * 1e3, MODULUS * 1e3 / 2.6, 0.3, 0)
    model.add_rectangle_mesh("slab", SIDE / DIVISIONS, SIDE, SIDE, THICKNESS, "concrete")
    model.meshes["slab"].generate()
    for name in model.quads:
        model.add_quad_surface_pressure(name, 1.0)
    for name, node in model.nodes.items():
        on_x, on_y = (min(value, SIDE - value) < 1e-9 for value in (node.X, node.Y))
        model.def_support(name, True, True, on_x or on_y, on_x, on_y, True)
    model.analyze_linear(check_stability=False)
    return len(model.nodes), 1e3 * max(abs(node.DZ["Combo 1"]) for node in model.nodes.values())


def ours():
    summary = slabline.run(job(box(0, 0, SIDE, SIDE), thickness=1e3 * THICKNESS, size=2 * SIDE / DIVISIONS)).summary
    return summary["mesh"]["nodes"], summary["elastic"]["max_deflection_mm"], summary["timings_s"]


def large(drawing, size):
    """In a process of its own, so that its peak memory is its own."""
    ours()
    at_rest = peak_memory_gb()
    summary, seconds = timed(
        lambda: slabline.run(floor(drawing, "elastic") | {"analysis": {"run": "elastic", "mesh_size": size}}).summary
    )
    unknowns = 5 * summary["mesh"]["nodes"] - 3 * summary["mesh"]["elements"]
    memory = peak_memory_gb()
    return f"{unknowns:,}", f"{seconds:.1f}", f"{memory:.2f}", f"{1e6 * (memory - at_rest) / unknowns:.1f}"


def beside_pynite():
    ours()
    (nodes, deflection, _), mine = timed(ours, repeats=5)
    (their_nodes, theirs), their_time = timed(pynite)
    rows = [
        (f"PyNite {version('PyNiteFEA')}", f"{their_nodes:,}", f"{theirs:.3f}", f"{their_time:.2f}", 1),
        ("Slabline", f"{nodes:,}", f"{deflection:.3f}", f"{mine:.2f}", f"{their_time / mine:.0f}"),
    ]
    print_table(["Program", "Nodes", "Deflection, mm", "Seconds", "Speed"], rows)


def finer_meshes(drawing):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(large, [drawing] * len(MESH_SIZES), MESH_SIZES))
    print_table(["Unknowns", "Seconds", "Peak GB", "kB for each unknown"], rows)


if __name__ == "__main__":
    with speed_block("elastic-square"):
        beside_pynite()
    if sys.argv[1:]:
        with speed_block("elastic-floor"):
            finer_meshes(sys.argv[1])

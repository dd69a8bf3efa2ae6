"""The worked numbers of the sources, and each derived formula against a calculation that shares nothing with it."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy import sparse
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize
from scipy.sparse.linalg import spsolve
from threadpoolctl import threadpool_limits

from slabline import InputError
from slabline.solver.classical import arching, fans, nets, punching, rectangles, rings, sections, triangles, voided
from slabline.solver.classical.navier import navier
from slabline.solver.classical.pavement import pavement
from slabline.solver.classical.two_loads import two_loads

INCH, FOOT, PSI, MPA = 0.0254, 0.3048, 6.894757, 1000
ratios = st.floats(0.3, 3)


class TestNai:
    def test_examples_1_and_3(self):
        assert rectangles.rectangle(1, 1, 1, 1).value == approx(24)
        assert rectangles.corner_supports(1, 1, 1, 1).value == approx(8)

    @given(st.floats(1, 3), st.floats(0.2, 1), st.floats(0, 2))
    def test_example_2(self, alpha, mu, top):
        slope = math.sqrt(3 * mu + (mu / alpha) ** 2) - mu / alpha
        found = rectangles.rectangle(1, alpha, 1, mu, top, top, mu * top, mu * top)
        assert found.value == approx(24 * (1 + top) * mu / slope**2)

    def test_example_4(self):
        assert sections.affinity(16 * FOOT, 1, 2).value / FOOT == approx(22.6, abs=0.05)
        assert sections.affinity(12 * FOOT, 2, 1).value / FOOT == approx(8.5, abs=0.05)

    def test_example_5(self):
        assert fans.circle(2, 1, 0.5).value == approx(6 * 1.5 / 4)
        assert fans.fan(1, 0.5, 0.9, 2).value == approx(2 * math.pi * 1.5 - math.pi * 4 * 0.9 / 3)

    # The source prints 13.4 for 13.46, and later 18.3 and 31.3.
    @pytest.mark.parametrize(("soil", "load"), [("uniform", 18.85), ("granular", 13.46), ("cohesive", 31.42)])
    def test_example_6(self, soil, load):
        assert fans.raft(1, 0.7, soil).value / 1.7 == approx(load, abs=0.005)

    @pytest.mark.parametrize("k", [0.3, 1, 2])
    def test_example_7(self, k):
        def load(angles):
            fan, beta = angles
            edge = 2 * k * math.cos(fan / 2) / (math.cos(beta - fan / 2) * math.sin(beta))
            return edge + 2 / math.tan(beta) + (1 + k) * fan

        # Beyond a right angle the line that this counts as sagging would hog.
        least = minimize(load, [1.4, 1.4], bounds=[(0, 3), (0.1, math.pi / 2)]).fun
        assert fans.free_edge_load(1, k).value == approx(least)
        assert fans.free_edge_load(1, 1).value == approx(math.pi + 2)

    def test_example_8(self):
        area, curve = 0.0039 * 1.286 * INCH, ((0.00837, 31_660 * PSI), (0.02565, 37_800 * PSI))
        work = nets.tensile_net(20.57 * INCH, 36 * INCH, area, area, 2.057 * INCH, curve=curve)
        assert [work["strain_x"], work["strain_y"]] == approx([0.02564, 0.00837], abs=5e-6)
        assert [work[key] / PSI / INCH for key in ("Tx", "Ty")] == approx([189.57, 158.78], abs=0.03)
        assert work.value / PSI == approx(9.01, abs=0.005)

    @pytest.mark.parametrize(
        ("percent", "load"), [(0.39, 6.87), (0.7, 12.22), (1.11, 19.01), (1.52, 25.5), (2.39, 38.5)]
    )
    def test_example_9_and_table_1(self, percent, load):
        m = sections.section(percent / 100 * 1.286 * INCH, 1.286 * INCH, 30_000 * PSI, 4000 * PSI).value
        work = rectangles.rectangle(20.57 * INCH, 36 * INCH, m, m)
        assert work["tan_phi"] == approx(1.25, abs=0.005)
        # The source rounds tan φ, which moves the load by 0.4 %.
        assert work.value / PSI == approx(load, rel=0.005)

    @given(ratios, ratios, st.floats(-3, 3))
    def test_inclined_line(self, mx, my, angle):
        normal, along = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
        work, tensor = sections.inclined_line(mx, my, angle), np.diag([mx, my])
        assert [work["mn"], work["mnt"]] == approx([normal @ tensor @ normal, along @ tensor @ normal])

    @given(ratios, ratios, ratios, st.floats(0, 1.5))
    def test_the_affine_twin_collapses_alike(self, lx, mx, my, angle):
        twin = sections.affinity(lx, mx, my, force=1, line=1, angle=angle)
        for method in (rectangles.rectangle, rectangles.three_edges, rectangles.corner_supports):
            assert method(twin.value, 1, my, my).value == approx(method(lx, 1, mx, my).value)
        # Every load's total changes as the area does.
        length = math.hypot(math.cos(angle) * twin.value / lx, math.sin(angle))
        assert [twin["force"], twin["line"] * length] == approx([twin.value / lx] * 2)


class TestCourseNotes:
    @pytest.mark.parametrize(("nu", "moment", "twist"), [(0.2, 0.04420, 0.03712), (0.3, 0.04789, 0.03248)])
    def test_navier(self, nu, moment, twist):
        work = navier(1, 1, 0.01, 3e7, 1, nu)
        assert work.value * work["D"] == approx(0.0040624, abs=5e-8)
        assert [work["mx"], work["my"], work["mxy"]] == approx([moment, moment, twist], abs=5e-6)

    def test_a_long_plate_is_a_strip(self):
        work = navier(12, 1, 0.01, 3e7, 1, 0.2)
        assert [work.value * work["D"], work["my"], work["mx"]] == approx([5 / 384, 1 / 8, 0.2 / 8], rel=1e-5)

    def test_the_clamped_beam(self):
        work = rectangles.one_way(1, 1, 1, 1)
        assert [work["line"], work["p"], rectangles.one_way(1, 1, 1).value] == approx([8, 16, 11.657], abs=5e-4)

    def test_problems_3_and_4(self):
        square, shallow = rectangles.three_edges(1, 1, 1, 1), rectangles.three_edges(1, 0.4, 1, 1)
        assert [square["y"], square.value, shallow.value] == approx([0.651, 14.141, 26.032], abs=5e-4)
        assert shallow["x"] == approx(0.3073, abs=5e-5)

    def test_problem_5(self):
        work = triangles.triangle_point_load(12, 6, 9, 12, "fixed")
        # The source has 119.428 for 42π.
        assert [work["P_lines"], work.value] == approx([252, 131.95], abs=0.005)

    def test_equilateral_triangle(self):
        assert triangles.triangle(1, math.sqrt(3) / 2, 1).value == approx(72)


class TestLesson:
    def test_cases_1_and_2(self):
        """The source has 16.488, and breaks off before 21.222."""
        one, two = (rectangles.three_edges(1, 1, 1, my) for my in (1.5, 3.5))
        assert [one[key] for key in ("y", "p1", "x", "p2", "p")] == approx([0.75, 16, 0.4852, 16.489, 16], abs=5e-4)
        assert [two[k] for k in ("y", "p1", "x", "p2", "p")] == approx([0.966, 22.487, 0.377, 21.222, 21.222], abs=6e-4)

    def test_corner_levers(self):
        work = rectangles.corner_levers(1, 1)
        assert work.value == approx(22, abs=0.01)
        assert work["x"] * math.sqrt(work.value) == approx(0.746, abs=5e-4)
        nearly = rectangles.corner_levers(1, 1, 1 - 1e-6)
        assert [nearly.value, nearly["r"], rectangles.corner_levers(1, 1, 2).value] == approx([24, 0.5**0.5, 24])

    @pytest.mark.parametrize("k", [0, 0.3, 0.8])
    def test_corner_levers_by_virtual_work(self, k):
        def load(pattern):
            cut, fork = pattern
            lever = 2 * fork / (2 * fork - cut)
            dissipation = 8 * (1 - 2 * cut) + 8 * (1 + k) * lever * cut
            return dissipation / (1 / 3 - 4 * cut**2 * fork / 3)

        least = minimize(load, [0.1, 0.45], method="Nelder-Mead", tol=1e-10).fun
        assert rectangles.corner_levers(1, 1, k).value == approx(least)

    def test_fans_and_circles(self):
        assert [fans.fan(1, 1).value, fans.circle(1, 1).value] == approx([4 * math.pi, 6])
        column = fans.central_column(1, 1, 1)
        assert [column["p_cones"], column.value] == approx([22.392, 20.463], abs=5e-4)


@given(st.lists(st.floats(0, 2), min_size=4, max_size=4), ratios, ratios)
def test_a_continuous_rectangle_by_segment_equilibrium(tops, lx, mx):
    """Each segment balances about its edge, so the load fixes how far it reaches."""
    load = rectangles.rectangle(lx, 1, mx, 1, *tops).value
    reach = [math.sqrt(6 * (m + top) / load) for m, top in zip((mx, mx, 1, 1), tops, strict=True)]
    x, y = sum(reach[:2]) / lx, sum(reach[2:])
    ends, sides = sorted((x, y))
    assert sides**2 == approx(3 - 2 * ends)


def test_two_edges_and_a_column():
    """A square has the same load by the textbook's Y. test_panels.py holds a rectangle to the collapse stage."""
    assert rectangles.edges_and_column(1, 1, 1, 1).value == approx(10.67, abs=0.005)
    assert rectangles.edges_and_column(3, 1, 1, 0.5).value == approx(rectangles.edges_and_column(1, 3, 0.5, 1).value)


class TestTwoLoads:
    @pytest.mark.parametrize(
        ("a", "exact", "pattern"), [(0, 6.283, 6.283), (0.5, 9.674, 10.170), (0.7, 13.141, 14.760)]
    )
    def test_table(self, a, exact, pattern):
        work = two_loads(1, a, 1, 1)
        assert [work.value, work["P_pattern"]] == approx([exact, pattern], abs=1e-3)

    @given(st.floats(0, 0.7), st.floats(0, 1))
    def test_the_pattern_is_above_it(self, a, ratio):
        work = two_loads(1, a, 1, 1, ratio)
        assert work["P_pattern"] >= work.value * (1 - 1e-9)
        assert work["P2"] == approx(ratio * work["P1"], abs=1e-9)

    def test_it_ends_at_0_707(self):
        assert two_loads(1, 0.707, 1, 1, 0).value == approx(2 * math.pi / math.sqrt(1 - 0.707**2))
        with pytest.raises(InputError, match=r"0\.7071 m"):
            two_loads(1, 0.708, 1, 1)


def ring(method, t, sag):
    return method(4, 0.1, t * 0.01, 400 * MPA, 40 * MPA, sag * 0.1)


class TestRings:
    def test_kemp(self):
        found = [ring(rings.kemp, 0.1, sag)["enhancement"] for sag in (0.5, 0.6, 1, 1.25, 1.75, 2.5)]
        # The thesis reads 1.05, 1.07, 1.35, 1.25, 1.48 and 1.75 from its figure.
        assert found == approx([1.056, 1.081, 1.203, 1.289, 1.473, 1.770], abs=5e-4)
        found = [ring(rings.kemp, 0.02, sag)["enhancement"] for sag in (0.12, 0.5, 1, 2.5)]
        # Here it has 1.011, 1.13, 1.52 and 2.
        assert found == approx([1.015, 1.145, 1.347, 2.006], abs=5e-4)

    @given(st.floats(0.01, 0.15), st.floats(0, 3))
    def test_kemp_by_summing_along_a_diagonal(self, t, sag):
        s = (np.arange(2000) + 0.5) / 2000
        corner = brentq(lambda a: np.maximum(a - sag * s / 2, 0).mean() - 1.5 * t, 0, 5)
        block = np.maximum(corner - sag * s / 2, 0)
        moment = np.mean(1 + sag * s - block / (1.5 * t) * (block / 2 + sag * s))
        assert ring(rings.kemp, t, sag)["enhancement"] == approx(moment / (1 - 0.75 * t), rel=1e-4)

    def test_wood_as_the_thesis_has_it(self):
        """Its deflections prove to be over the thickness, 1.2 d. It gives these figures as "about"."""
        works = [ring(rings.wood, 0.04, 1.2 * sag) for sag in (0.5, 1, 1.5)]
        assert works[0]["delta_crack"] / 1.2 == approx(0.199, abs=0.002)
        assert [work["rho_thesis"] for work in works] == approx([0.35, 0.5, 0.6], abs=0.015)
        assert [work["enhancement_thesis"] for work in works] == approx([1.3, 1.9, 2.4], abs=0.07)

    @given(st.floats(0.01, 0.15), st.floats(1, 3))
    def test_wood_by_virtual_work(self, t, sag):
        """The ring turns about the edge, and the net rides on it."""
        work = ring(rings.wood, t, sag)
        rho, force = work["rho"], t * 0.1 * 40 * MPA
        drop = 0.1 * sag - work.value * (4 * rho) ** 2 / (4 * force)

        def hoop(x):
            w, block = drop * (1 - x) / (1 - rho), drop * (x - rho) / (1 - rho) / 2
            return force * (0.1 + w) - 40 * MPA / 1.5 * block * (block / 2 + w)

        internal = quad(hoop, rho, 1)[0] + force * rho * (0.1 + drop)
        assert internal == approx(work.value * 16 * quad(lambda x: x * min(1 - x, 1 - rho), 0, 1, points=[rho])[0])

    def test_sonodas_section(self):
        work = rings.kemp(2, 0.1, 0.0008, 275 * MPA, 27.5 * MPA, 0)
        assert work["m"] / (14_000 * MPA * 0.1**2) == approx(1.5e-4, abs=0.05e-4)


class TestDesignExample:
    def test_span_over_depth(self):
        work = sections.span_depth(0.167, 33.15, 250 * MPA)
        assert [work["fs"] / MPA, work["K"] / MPA, work["factor"]] == approx([156.25, 1.19, 1.83], abs=0.005)
        assert sections.span_depth(0.167, 1.18 * MPA * 0.167**2, 250 * MPA).value == approx(36.7, abs=0.05)

    @pytest.mark.parametrize(("moment", "ratio"), [(33.15, 0.004789), (27.84, 0.003988), (17.13, 0.002414)])
    def test_tables_7_2_and_7_3(self, moment, ratio):
        """The thesis does not state its stress block. With ours, its steel is up to 4 % short."""
        assert 0.96 < sections.section(ratio * 0.167, 0.167, 250 * MPA, 30 * MPA).value / moment < 1


@pytest.mark.parametrize(("lx", "area_x"), [(1, 1), (2, 1), (1.5, 4)])
def test_park_by_finite_differences(lx, area_x):
    count = 59
    second = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (count, count)) * (count + 1) ** 2
    sag = spsolve(sparse.kronsum(second * area_x / lx**2, second).tocsc(), np.ones(count**2)).max()
    assert nets.park(lx, 1, area_x, 1, 1, 0.1).value == approx(0.1 / sag, rel=5e-4)


def test_a_shallow_net_is_two_sets_of_cables():
    for governs in ("edge", "midspan"):
        work = nets.tensile_net(6, 4, 2, 1, 0.02, curve=((1e-9, 5), (1, 5)), governs=governs)
        assert work.value == approx(8 * 0.02 * (10 / 36 + 5 / 16), rel=1e-3)


class TestArching:
    """Kanitakis's 120 mm strip with 0.318 % of steel. Its span and strengths are lost, so these are assumed."""

    size, area, materials, modulus = (4, 0.12, 0.1), 0.00318 * 0.1, (420 * MPA, 20 * MPA), 30_000 * MPA
    section = (*size, area, area, *materials)

    @given(st.floats(0, 0.3))
    def test_the_rigid_strip_by_equilibrium(self, deflection):
        force = self.area * 420 * MPA
        thrust = max(20 * MPA * (0.12 - deflection) / 2 - force, -force)
        moment = force * 0.04 + (force + thrust) * (0.06 - (force + thrust) / (40 * MPA))
        load = 8 * (2 * moment - thrust * deflection) / 16
        assert arching.arching_rigid(*self.section, deflection).value == approx(load, rel=1e-5)
        assert arching.arching_rigid(*self.section, deflection, 4e5).value == approx(load, rel=1e-3)

    @given(st.floats(4, 12))
    def test_a_rigid_rectangle_starts_at_the_greatest_moment(self, length):
        moment = self.area * 420 * MPA * 0.04 + 20 * MPA * 0.12**2 / 8
        expected = rectangles.rectangle(4, length, *[moment] * 6).value
        assert arching.arching_rigid(*self.section, 0, length).value == approx(expected)

    def test_a_rigid_square_falls_as_a_parabola(self):
        """With a = z − w along the diagonals, the least of (h − z)² + mean (z − w)² is (h − δ/2)²/2 + δ²/12."""
        concrete = 20 * MPA / 2 * ((0.12 - 0.015) ** 2 / 2 + 0.03**2 / 12)
        steel = self.area * 420 * MPA * (0.2 - 0.12 + 0.015)
        assert arching.arching_rigid(*self.section, 0.03, 4).value == approx(24 * (concrete + steel) / 16, rel=1e-5)

    @given(st.floats(0, 0.3), st.floats(1e3, 1e7))
    def test_the_elastic_arch_is_below_the_rigid(self, deflection, stiffness):
        rigid = arching.arching_rigid(*self.section, deflection).value
        held, sprung = (arching.arching_elastic(*self.section, self.modulus, deflection, k) for k in (None, stiffness))
        assert max(held.value, sprung.value) <= rigid * (1 + 1e-6)
        assert abs(sprung["N_elastic"]) <= abs(held["N_elastic"]) + 1e-6

    def test_the_elastic_thrust_by_layers(self):
        work = arching.arching_elastic(*self.section, self.modulus, 0.01)
        assert arching.arching_elastic(*self.section, self.modulus, 0).value == approx(
            arching.arching_rigid(*self.section, 0)["p_yield"]
        )
        x, depths = np.linspace(-2, 2, 401), (np.arange(600) + 0.5) / 600 * 0.12
        shape = np.polynomial.Polynomial([1, 0, -1 / 4]) ** 2 * 0.01

        def tension(strain, curvature):
            concrete = np.minimum(strain + curvature * (depths - 0.06), 0).mean() * 0.12 * self.modulus
            return concrete + (strain + curvature * 0.04) * self.area * 200_000 * MPA + work["N_elastic"]

        strains = [brentq(tension, -1, 1, (abs(curvature),)) for curvature in shape.deriv(2)(x)]
        assert np.trapezoid(strains, x) == approx(np.trapezoid(shape.deriv()(x) ** 2 / 2, x), rel=0.01)

    def test_three_branches(self):
        def strip(deflection):
            return arching.three_branch_strip(*self.size, self.area, *self.materials, self.modulus, deflection, 5e5)

        first = strip(1e-4)
        start, force = first["delta_A"], first["T"]
        assert first.value == approx(384 * first["EI"] * 1e-4 / 4**4)
        assert [strip(start * k).value for k in (1 - 1e-9, 1 + 1e-9)] == approx([first["m"]] * 2)

        def rate(w, thrust):
            return (0.12 - 2 * (force + thrust) / (20 * MPA) - w) / (4 / (self.modulus * 0.12) + 2 / 5e5)

        assert strip(0.08)["N"] == approx(solve_ivp(rate, (start, 0.08), [0], rtol=1e-8).y[0, -1], rel=1e-5)
        assert strip(0.3).value == approx(8 * 2 * force * 0.3 / 16)


def least_plug(start, tension, end_of):
    """The work equation of a polygonal generatrix with slopes of at least 0.75, minimised directly."""

    def load(unknowns):
        slopes = unknowns[1:]
        depth, miss = end_of(unknowns[0], start, slopes.mean())
        radii = start + np.append(0, np.cumsum(slopes)) * depth / len(slopes)
        dissipation = (1 - 3 * tension) * np.hypot(1, slopes) - (1 - 5 * tension) * slopes
        return math.pi * depth * np.mean((radii[1:] + radii[:-1]) / 2 * dissipation), miss

    bounds, constraint = [(0.5, 2)] + [(0.75, 30)] * 40, {"type": "ineq", "fun": lambda u: load(u)[1]}
    options = {"maxiter": 500, "ftol": 1e-11}
    with threadpool_limits(1):
        return minimize(lambda u: load(u)[0], np.ones(41), bounds=bounds, constraints=constraint, options=options).fun


class TestPunching:
    @pytest.mark.parametrize(
        ("punch", "ft", "support"), [(1, 1 / 400, None), (0, 0.02, None), (2, 0, 6), (1, 0.02, 2.8)]
    )
    def test_slabs(self, punch, ft, support):
        expected = least_plug(punch / 2, ft, lambda _, start, slope: (1, (support or 99) / 2 - start - slope))
        assert punching.punching(1, punch, 1, ft, support).value == approx(expected, rel=1e-3)

    @pytest.mark.parametrize(("radius", "punch"), [(6, 0), (6, 1), (6, 3.6), (20, 2)])
    def test_spheres(self, radius, punch):
        def end_of(depth, start, slope):
            return depth, radius - math.hypot(start + slope * depth, math.sqrt((radius + 1) ** 2 - start**2) - depth)

        assert punching.punching_sphere(radius, 1, punch, 1).value == approx(least_plug(punch / 2, 0, end_of), rel=1e-3)

    def test_morleys_sphere_turns_conical(self):
        """The paper has "about 3.3", from a figure."""
        flared, conical = (punching.punching_sphere(6, 1, punch, 1) for punch in (3.15, 3.25))
        assert flared["x1"] < flared["x2"] and conical["x1"] == approx(conical["x2"])
        with pytest.raises(InputError, match="no plug"):
            punching.punching_sphere(6, 1, 6, 1)

    @given(st.floats(0, 10), st.floats(1e-4, 0.1), st.floats(1.6, 20))
    def test_a_support_only_strengthens(self, punch, ft, clear):
        assume(punch or clear < 10)
        free, ringed = (punching.punching(1, punch, 1, ft, support).value for support in (None, punch + clear))
        assert free <= ringed * (1 + 1e-9)


class TestClark:
    slab = (5.3, 0.45, 0.225, 0.596, 1.092, 137, 21.5, 3.46)

    def test_first_failure(self):
        work = voided.voided_slab(*self.slab, 0.13 * 0.8 * 52.3 * MPA, 0.151, math.radians(48.4))
        assert [1000 * work[key] for key in ("l_full", "l_yield", "l_peak")] == approx([1608, 1563, 2650], abs=1)
        assert [work[key] for key in ("q", "P_full", "P_yield", "P")] == approx([138, 878, 481, 523], abs=1)

    def test_distortion(self):
        """The section is lost: 280 mm follows from the paper's β, and the flanges' steel from its η."""
        work = voided.voided_distortion(*self.slab, 0.28, 0.786 * 0.28, 0.124, 113.2)
        assert [math.degrees(work["beta"]), work["eta"]] == approx([12.4, 49.9], abs=0.05)
        assert work["l_paper"] == approx(2.322, abs=0.002)
        assert work.value == approx(425, rel=0.02)


@pytest.mark.parametrize(("a", "gain"), [(0, 1), (0.05, 1.229), (0.1, 1.411), (0.2, 1.827)])
def test_jiang(a, gain):
    assert pavement(1, a, 1).value / (4 * math.pi) == approx(gain, abs=5e-4)

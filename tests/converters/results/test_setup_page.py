"""The setup page, in Chromium."""

import copy
import tomllib
from contextlib import ExitStack
from dataclasses import replace
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from shapely import box

import slabline
from setup_driver import SetupDriver, chromium
from slabline.converters.formats.drawing import Label, Layer
from slabline.converters.formats.readers import read_drawing
from slabline.converters.results.report import setup_page
from slabline.converters.results.report.setup_page import Candidate, Floor, Question, Setup, setup_html
from slabline.job.reader import validated
from slabline.job.stages import STAGE_NAMES

# One browser serves them all.
pytestmark = pytest.mark.xdist_group("setup_page")

BORDER, SLAB, DETAIL = box(-4000, -4000, 26000, 14000), box(0, 0, 8000, 6000), box(14000, 0, 18000, 3000)
BAY = box(5000, 3000, 7000, 5000)
POSTS = [box(x, y, x + 400, y + 400) for x in (0, 7600) for y in (0, 5600)]
WINDOW = [(-500.0, -500.0), (8500.0, 6500.0)]
JOB = {
    "title": "plan",
    "geometry": {"file": "plan.dxf", "units": "mm", "outline": "FRAME"},
    "slab": {"thickness": 250, "concrete": "C30/37", "steel": "B500B", "cover": 25, "self_weight": True},
    "load": [
        {"name": "finishes", "pressure": 1.5, "case": "dead"},
        {"name": "imposed", "pressure": 3.0, "case": "live"},
    ],
    "analysis": {"run": ["elastic", "design"]},
}


def lines(*shapes):
    return Layer(curves=[shapely.LineString(shape.exterior) for shape in shapes])


def sheet(**changes):
    """A border round a plan and a detail, as `init` might misread it. `geometry` and `job` are merged into JOB."""
    layers = {
        "FRAME": lines(BORDER),
        "EDGE": lines(SLAB, DETAIL),
        "POSTS": lines(*POSTS),
        "PINS": Layer(points=[shapely.Point(4000, 3000)]),
        "RIBS": Layer(curves=[shapely.LineString([(0, 2000), (8000, 2000)])]),
        "HOLES": lines(box(1000, 4000, 2000, 5000)),
    }
    candidates = [Candidate(["FRAME"], BORDER, None), *(Candidate(["EDGE"], each, None) for each in (SLAB, DETAIL))]
    job = copy.deepcopy(JOB) | changes.pop("job", {})
    job["geometry"] |= changes.pop("geometry", {})
    floor = replace(Floor(None, "plan", layers, candidates, [BAY], POSTS), **changes.pop("floor", {}))
    roles, reasons = {"FRAME": ["outline"]}, {"FRAME": "it encloses the most"}
    return replace(Setup("plan.dxf", "plan.toml", job, [floor], roles, reasons, [], BORDER, []), **changes)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def opened(browser, tmp_path):
    with ExitStack() as pages:

        def open_page(setup):
            (path := tmp_path / "plan-setup.html").write_text(setup_html(setup), "utf-8")
            return pages.enter_context(SetupDriver.open(path, browser))

        yield open_page


def test_from_a_sheet_with_a_border_to_a_job_that_runs(opened, tmp_path):
    document = ezdxf.new()
    for layer, shapes in {"FRAME": [BORDER], "EDGE": [SLAB, DETAIL], "POSTS": POSTS}.items():
        for shape in shapes:
            document.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True, dxfattribs={"layer": layer})
    document.saveas(tmp_path / "plan.dxf")
    asked = [Question("slab", "Which is the slab?"), Question("supports", "What holds it up?")]
    page = opened(sheet(floor={"layers": read_drawing(tmp_path / "plan.dxf").layers}, questions=asked))
    assert "30 × 18 m, 540 m²" in page.text("readout")
    assert "refuses to run" in page.text("problems") and "No supports" in page.text("problems")

    page.click(2000, 2000)
    assert "8 × 6 m, 48 m²" in page.text("readout") and "4 column-like shapes" in page.text("readout")
    assert page.job["geometry"]["questions"] == page.open_questions == ["What holds it up?"]
    page.click(6000, 4000)
    page.set_role("POSTS", "column")
    page.fill("thickness", 200)
    page.fill("live", "2,5")
    page.set_stages("elastic")
    assert "Nothing is missing" in page.text("problems")

    path = page.save()
    assert path == tmp_path / "plan.toml"
    summary = slabline.run(path).summary
    assert summary["geometry"]["area_m2"] == pytest.approx(48 - 4)
    reactions = summary["elastic"]["reactions"]
    assert len(reactions) == 4
    assert sum(each["up_kN"] for each in reactions) == pytest.approx(44 * (1.35 * (0.2 * 25 + 1.5) + 1.5 * 2.5))


def test_what_is_not_touched_is_not_changed(opened):
    typed = {"polygon": [[3, 1], [3.5, 1], [3.5, 1.5]]}
    setup = sheet(
        geometry={
            "outline": ["edge"],
            "scale": 1.0,
            "window": [[-0.5, -0.5], [8.5, 6.5]],
            "choose": ["100 cm", 1],
            "snap": 2,
            "openings": ["HOL*", typed, {"polygon": [[5, 3], [7, 3], [7, 5], [5, 5]]}],
            "questions": ["Is it so?", "One that only the job has"],
        },
        job={
            "slab": {"thickness": "8 in", "concrete": {"fc": 31.5}},
            "support": [
                {"on": "P*", "type": "column", "height": 2.8, "size": [300, 400], "rotation": "free"},
                {"on": {"point": [1, 1]}, "type": "column", "height": 4, "diameter": 300},
                {"on": "boundary", "type": "simple", "hold_down": False},
                {"type": "spring", "stiffness": 1e-7},
            ],
            "beam": [{"on": ["RIBS"], "width": "drawn", "depth": "drawn", "default_depth": 500}],
            "zone": [{"on": {"circle": [2, 2, 0.5]}, "thickness": 300}],
            "load": [{"on": "HOLES", "pressure": "drawn", "case": "live"}],
            "combination": [{"name": 'a "b"\n', "factors": {"__proto__": 1.0, "live load": 1.5}}],
            "design": {"code": "eurocode 2", "cuts": ["RIBS"], "national": {"gamma_c": 1.4}},
            "case": [],
        },
        roles={"EDGE": ["outline"], "HOLES": ["openings", "live"], "RIBS": ["beam"], "FRAME": ["wall"]},
        questions=[Question("other", "Is it so?")],
        shown=SLAB - BAY,
        voids_on=[0],
    )
    page = opened(setup)
    assert tomllib.loads(page.save().read_text("utf-8")) == setup.job
    assert "44 m²" in page.text("readout") and "net of openings" in page.text("readout")
    # The page shows no role that the job lacks.
    assert (page.role("FRAME"), page.role("PINS")) == ("not used", "column")

    page.set_void(0, False)
    assert "48 m²" in page.text("readout") and "before openings" in page.text("readout")
    page.set_role("PINS", "not used")
    page.choose("edge", "fixed")
    page.fill("live", 2)
    expected = copy.deepcopy(setup.job)
    expected["geometry"]["openings"].pop()
    expected["support"][0] = {"on": "POSTS", "type": "column", "height": 2.8, "rotation": "free"}
    expected["support"][2] = {"on": "boundary", "type": "fixed"}
    expected["load"].append({"name": "imposed", "pressure": 2, "case": "live"})
    assert page.job == expected
    page.choose("units", "cm")
    assert page.job["geometry"]["window"] == [[-5, -5], [85, 65]] and page.job["geometry"]["choose"] == [10, 10]
    assert "typed coordinates" in page.text("problems")


def test_clicks_cycle_outwards_and_a_window_replaces_the_pick(opened):
    candidates = [Candidate(["EDGE"], BORDER, None), Candidate(["EDGE"], SLAB, WINDOW)]
    layers = {"FRAME": lines(DETAIL), "EDGE": lines(BORDER, SLAB)}
    page = opened(sheet(floor={"layers": layers, "candidates": candidates}))
    page.hover(2000, 2000)
    assert "Click to pick 48 m²" in page.text("hint")
    for area, window in ((48, [[-0.5, -0.5], [8.5, 6.5]]), (540, None), (48, [[-0.5, -0.5], [8.5, 6.5]])):
        page.click(2000, 2000)
        assert f"{area} m²" in page.text("readout")
        assert page.job["geometry"].get("window") == window
    assert page.job["geometry"]["choose"] == pytest.approx([2, 2], abs=0.1)

    page.drag_window((-2000, 8000), (10000, -1000))
    assert np.allclose(page.job["geometry"]["window"], [[-2, -1], [10, 8]], atol=0.1)
    assert "48 m²" in page.text("readout")
    page.drag_window((3000, 1000), (12000, 9000))
    assert "No slab" in page.text("readout") and "No outline" in page.text("problems")
    assert "choose" not in page.job["geometry"]
    page.press("Remove the window")
    page.set_outline("FRAME")
    assert "not known" in page.text("readout") and sorted(page.job["geometry"]["outline"]) == ["EDGE", "FRAME"]


def test_a_slab_question_waits_for_an_outline(opened):
    asked = [Question("slab", "Which?"), Question("units", "Millimetres?")]
    page = opened(sheet(questions=asked))
    page.answer()
    page.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.press("Copy")
    assert tomllib.loads(page.page.evaluate("navigator.clipboard.readText()")) == page.job
    assert "questions" not in page.job["geometry"]
    page.set_outline("FRAME", False)
    assert page.job["geometry"]["questions"] == ["Which?"] and page.job["geometry"]["outline"] == []
    with pytest.raises(AssertionError, match="cannot be ticked"):
        page.answer("slab")


def test_survey_coordinates_and_the_measure_tool(opened):
    east, north = 512_345_678.9, 5_412_345_678.9
    slab, bay = (shapely.transform(each, lambda xy: xy + np.array([east, north])) for each in (SLAB, BAY))
    floor = {"layers": {"FRAME": lines(slab)}, "candidates": [Candidate(["FRAME"], slab, None)], "voids": [bay]}
    page = opened(sheet(floor=floor, shown=slab, geometry={"units": "m"}, questions=[Question("units", "Metres?")]))
    assert "Check the units" in page.text("problems")
    page.set_void(0)
    corners = (east + 30, north + 20), (east + 7970, north - 20)
    page.measure(*corners, "8,0")
    written = page.job["geometry"]
    assert written["units"] == "mm" and not {"scale", "questions"} & set(written)
    assert np.allclose(written["openings"]["polygon"], np.array(bay.exterior.coords[:-1]) / 1000, rtol=0, atol=1e-6)
    for length, scale in (("1600 cm", 2), (9.876, 1.2345)):
        page.measure(*corners, length)
        assert page.job["geometry"]["scale"] == pytest.approx(scale)
    assert "9.876 × 7.407 m" in page.text("readout")


def test_floors(opened):
    (plain,) = sheet().floors
    upper = replace(plain, key=3200.0, title="+3.20", layers={"FRAME": lines(SLAB), "CORE": lines(BAY)}, voids=[])
    floors = [replace(plain, key="Ground", title="Ground floor"), upper]
    roles = {"FRAME": ["outline"], "POSTS": ["column"], "CORE": ["wall"]}
    setup = sheet(floors=floors, roles=roles, shown=None, questions=[Question("level", "Which floor?")])
    page = opened(setup)
    assert "No level" in page.text("problems") and page.page.locator("#questions .answer").is_disabled()
    page.choose("level", "+3.20")
    assert page.job["geometry"]["level"] == 3.2 and page.job["support"] == [{"on": "CORE", "type": "wall"}]
    page.choose("units", "cm")
    assert page.job["geometry"]["level"] == 32
    page.choose("level", "Ground floor")
    assert page.job["geometry"]["level"] == "Ground" and page.job["support"] == [{"on": "POSTS", "type": "column"}]
    assert not page.open_questions

    setup = replace(setup, questions=[], job=JOB | {"geometry": JOB["geometry"] | {"level": 3.2}})
    page = opened(setup)
    assert page.job == setup.job and page.page.locator("#level").input_value() == "1"
    page.trace_outline(*SLAB.exterior.coords[:3])
    page.set_role("CORE", "wall")
    assert page.job["geometry"]["level"] == 3.2 and "polygon" in page.job["geometry"]["outline"]


def test_members_and_numbers(opened):
    page = opened(sheet(roles={"FRAME": ["outline"], "RIBS": ["beam"], "HOLES": ["openings"]}))
    assert "leaves them out" in page.text("problems") and page.job == JOB
    page.fill_beam("RIBS", width=300)
    assert "Depth of the beams" in page.text("problems") and page.page.locator("#save").is_disabled()
    page.fill_beam("RIBS", depth="Drawn", default_depth="550,5")
    assert page.job["beam"] == [{"on": "RIBS", "width": 300, "depth": "drawn", "default_depth": 550.5}]
    page.fill_beam("RIBS", depth="24 in")
    page.set_role("POSTS", "column")
    assert page.page.locator("#column_width").is_hidden()
    page.set_role("PINS", "column")
    page.fill("column_width", 300)
    assert "both sides" in page.text("problems")
    for field, value in {"column_depth": 500, "column_height": "2,75", "concrete": "M30", "dead": "20 psf"}.items():
        page.fill(field, value)
    page.set_role("FRAME", "wall")
    page.fill("wall_thickness", 200)
    page.set_role("HOLES", "not used")
    page.choose("code", "IS 456")
    job = page.job
    validated(job, "the job")
    assert job["beam"] == [{"on": "RIBS", "width": 300, "depth": "24 in"}]
    assert job["support"] == [
        {"on": ["POSTS", "PINS"], "type": "column", "height": 2.75, "size": [300, 500]},
        {"on": "FRAME", "type": "wall", "thickness": 200},
    ]
    # With no key, the layer standard would cut them out all the same.
    assert job["geometry"]["openings"] == [] and job["geometry"]["outline"] == "FRAME"
    assert job["design"] == {"code": "IS 456"} and job["load"][0]["pressure"] == "20 psf"
    for wrong in ("", "abc", "0.25", "-200", "1,500", "2 5", "1e999", "200 kg", "200 constructor"):
        page.fill("thickness", wrong)
        assert page.job == {} and "Slab thickness" in page.text("problems"), wrong
    assert [each.get_attribute("value") for each in page.page.locator(".stage").all()] == list(STAGE_NAMES)


def test_names_stay_text(opened):
    markup = "</script><b id=made>{{ script }}</b><!--<script>"
    names = [markup, "__proto__", "constructor", 'a"b\\c\n\x7f\u2028\x00', "\u202eקיר 1", "😀\U000e0001", "[x]\udc80"]
    text = Label(markup, shapely.Point(0, 0), shapely.LineString([(0, 0), (20000, 0)]))
    layers = {"FRAME": lines(BORDER)} | {name: replace(lines(SLAB), texts=[text]) for name in names}
    floor = {"layers": layers, "title": markup, "candidates": [Candidate([markup], SLAB, None)]}
    page = opened(
        sheet(floor=floor, title=markup, reasons=dict.fromkeys(names, markup), questions=[Question("other", markup)])
    )
    page.click(1000, 1000)
    for name in names:
        page.set_role(name, "beam")
    job = tomllib.loads(page.save().read_text("utf-8"))
    assert [beam["on"] for beam in job["beam"]] == [*names[:-1], "[[]x]?"]
    assert setup_page.matching("[[]x]?", names) == names[-1:]
    assert job["geometry"]["outline"] == markup and job["geometry"]["questions"] == [markup]
    assert page.text("title") == markup and page.page.locator("#made").count() == 0
    assert page.page.locator("script").count() == 2
    policy = page.page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy


def test_the_view_the_keys_and_the_labels(opened):
    page = opened(sheet(questions=[Question("slab", "Which?")]))
    fixed, other = page.pixel(8000, 6000), page.pixel(0, 0)
    page.zoom(8000, 6000, 2)
    assert page.pixel(8000, 6000) == pytest.approx(fixed, abs=1) and page.pixel(0, 0)[0] < other[0] - 50
    target = page.pixel(12000, 6000)
    page.drag((8000, 6000), (12000, 6000))
    assert page.pixel(8000, 6000) == pytest.approx(target, abs=1.5) and page.open_questions
    page.press("Fit all")
    assert page.pixel(0, 0) == pytest.approx(other)

    colour = """point => {
        view.paint();
        return [...view.canvas.getContext("2d").getImageData(...view.toScreen(point), 1, 1).data];
    }"""
    page.set_role("PINS", "column")
    assert page.page.evaluate(colour, [4000, 3000]) == [0x1B, 0x6B, 0x3A, 255]
    page.hide("PINS")
    page.page.mouse.move(0, 0)
    assert page.page.evaluate(colour, [4000, 3000]) == page.page.evaluate(colour, [3000, 3000]) != [0, 0, 0, 0]

    page.page.locator("#plan").focus()
    for key in [*["ArrowLeft"] * 4, "ArrowDown", "Enter"]:
        page.page.keyboard.press(key)
    assert "48 m²" in page.text("readout")
    unlabelled = "all => all.filter(each => !each.labels.length && !each.ariaLabel).map(each => each.outerHTML)"
    assert not page.page.locator("input, select, textarea").evaluate_all(unlabelled)
    assert page.page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [1366, 768]


def crowded(count):
    random = np.random.default_rng(1)
    return list(shapely.linestrings(random.uniform(0, 14000, (count, 1, 2)) + random.uniform(0, 200, (count, 4, 2))))


def test_a_huge_drawing_is_cut_short_and_says_so(opened, monkeypatch):
    monkeypatch.setattr(setup_page, "MOST_VERTICES", 410)
    page = opened(sheet(floor={"layers": {"HATCH": Layer(curves=crowded(300)), "FRAME": lines(BORDER, SLAB)}}))
    assert "leaves out 200 shapes" in page.text("left-out") and page.job == JOB


def test_an_empty_floor(opened):
    floor = {"layers": {}, "candidates": [], "voids": [], "columns": []}
    assert opened(sheet(floor=floor, roles={}, shown=None)).job == JOB


def one_layer(**changes):
    """All on one layer. The slab's sides overshoot, so its corners are only crossings, and one column is four lines."""
    sides = [[(-900, y), (8900, y)] for y in (0, 6000)] + [[(x, -900), (x, 6900)] for x in (0, 8000)]
    loose = list(pairwise(POSTS[1].exterior.coords))
    curves = [*map(shapely.LineString, sides + loose), *lines(box(-2000, -2000, 11000, 8000), BAY, POSTS[0]).curves]
    floor = {"layers": {"FRAME": Layer(curves=curves)}, "candidates": [], "voids": [], "columns": []}
    return sheet(floor=floor, shown=None, **changes)


CORNERS = [(0, 0), (8000, 0), (8000, 6000), (0, 6000)]


def near(*points):
    """A few pixels off, as a hand would click."""
    return [(x + 60, y - 50) for x, y in points]


def test_from_a_sheet_of_one_layer_to_a_job_that_runs(opened, tmp_path):
    asked = [Question("slab", "Which lines?"), Question("units", "Centimetres?"), Question("supports", "What holds?")]
    setup = one_layer(questions=asked, geometry={"units": "cm", "choose": [1, 1], "window": [[-5, -5], [40, 40]]})
    document = ezdxf.new()
    for curve in setup.floors[0].layers["FRAME"].curves:
        document.modelspace().add_lwpolyline(curve.coords, dxfattribs={"layer": "FRAME"})
    document.saveas(tmp_path / "plan.dxf")
    page = opened(setup)
    page.trace_outline(*near(*CORNERS))
    assert "80 × 60 m" in page.text("readout") and page.open_questions == ["Centimetres?", "What holds?"]
    assert not {"choose", "window"} & set(page.job["geometry"])
    page.trace_opening(*near(*BAY.exterior.coords))
    page.measure(*near(*CORNERS[:2]), 8)
    assert "8 × 6 m, 44 m²" in page.text("readout") and "net of openings" in page.text("readout")
    page.place_columns((200, 200), (200, 5800), (3000, 3000), size=(300, 500))
    page.trace_wall(*near((8000, 0), (8000, 6000)), thickness=200)
    page.trace_beam((200, 200), (200, 5800), width=300, depth=600)
    page.fill("column_height", 2.8)
    page.set_stages("elastic")
    assert "Nothing is missing" in page.text("problems")

    job = page.job
    assert job["geometry"]["outline"] == {"polygon": [[0, 0], [8, 0], [8, 6], [0, 6]]}
    drawn, placed, wall = job["support"]
    for part, post in zip(drawn.pop("on"), POSTS[:2], strict=True):
        assert shapely.Polygon(1000 * np.array(part["polygon"])).equals(post)
    assert drawn == {"type": "column", "height": 2.8}
    assert placed["on"]["point"] == pytest.approx([3, 3], abs=0.03) and placed["size"] == [300, 500]
    assert wall == {"on": {"line": [[8, 0], [8, 6]]}, "type": "wall", "thickness": 200}
    assert job["beam"] == [{"on": {"line": [[0.2, 0.2], [0.2, 5.8]]}, "width": 300, "depth": 600}]
    summary = slabline.run(page.save()).summary
    assert summary["geometry"]["area_m2"] == pytest.approx(44)
    reactions = summary["elastic"]["reactions"]
    # The beam runs on through its columns, to the slab's edges.
    downstand = 0.3 * 0.35 * 6 * 25
    assert len(reactions) == 4
    assert sum(each["up_kN"] for each in reactions) == pytest.approx(
        1.35 * (44 * (0.25 * 25 + 1.5) + downstand) + 1.5 * 44 * 3
    )


def test_the_keys_and_refusals_of_tracing(opened):
    page = opened(one_layer(geometry={"window": [[-1, -1], [9, 7]]}, questions=[Question("slab", "Which?")]))
    untouched = page.job
    page.press("Edge")
    for point in near((0, 0), (8000, 0), (0, 6000), (8000, 6000)):
        page.click(*point)
    page.key("Enter")
    assert "cross itself" in page.text("refusal") and "until you end it" in page.text("problems")
    page.click(3000, -1500)
    assert "not taken" in page.text("refusal") and page.job == untouched
    page.key("Backspace")
    page.key("Backspace")
    page.zoom(4000, 3000, 1)
    page.drag((3000, 2000), (3300, 2000))
    page.double_click(8000, 6000)
    assert page.job["geometry"]["outline"] == {"polygon": [[0, 0], [8, 0], [8, 6]]}
    assert "window" in page.job["geometry"] and "24 m²" in page.text("readout")
    page.click(2000, 2000)
    page.key("Escape")
    assert "until you end it" not in page.text("problems")

    # Openings may overlap each other, and the edge: it cuts a trapezium, less a corner, from the bay.
    for _ in range(2):
        page.trace_opening(*BAY.exterior.coords[:-1])
    assert f"{24 - 2 * (0.75 + 2.25) / 2 + 0.25 * (1 / 3) / 2:.4g} m²" in page.text("readout")
    page.drag_window((1000, 1000), (8500, 6500))
    assert "would cut" in page.text("refusal") and page.job["geometry"]["window"] == untouched["geometry"]["window"]
    for point in (6000, 4000), (6000, 4000), (4000, 0):
        page.erase(*point)
    assert page.job == untouched

    page.trace_outline((2000, 50), (4000, 1500), (3000, 3300, "Shift"), (80, 2000, "Alt"))
    on_line, second, third, free = np.array(page.job["geometry"]["outline"]["polygon"])
    assert on_line[1] == 0 and free[0] > 0.05
    assert (second - on_line) @ (third - second) == pytest.approx(0, abs=1e-5)


def test_a_member_snaps_midway_between_its_faces(opened):
    faces = [shapely.LineString([(0, y), (8000, y)]) for y in (1850, 2150)]
    page = opened(sheet(floor={"layers": {"FRAME": Layer(curves=[*faces, SLAB.exterior])}}))
    page.look_at(4000, 3000, across=8000)
    page.trace_beam(*near((0, 2000), (8000, 2000)), width=300, depth=500)
    assert page.job["beam"][0]["on"] == {"line": [[0, 2], [8, 2]]}


def test_traced_members_keep_their_size_and_their_floor(opened):
    (plain,) = sheet().floors
    floors = [replace(plain, key=name, title=name) for name in ("First", "Second")]
    page = opened(sheet(floors=floors, geometry={"level": "First"}))
    page.press("Wall")
    page.click(0, 0)
    page.double_click(8000, 0)
    assert "thickness is missing" in page.text("refusal") and "support" not in page.job
    page.fill("trace-wall-thickness", 200)
    page.key("Enter")
    page.trace_wall((0, 6000), (8000, 6000), thickness="0' 10\"")
    page.trace_wall((14000, 0), (14000, 3000), thickness="20 cm")
    assert [(len(table["on"]), table["thickness"]) for table in page.job["support"]] == [(2, 200), (1, "10 in")]
    page.trace_beam((0, 2000), (8000, 2000), width=300, depth=250)
    assert "no deeper than the slab" in page.text("problems")
    page.erase(4000, 2000)
    page.place_columns((4000, 3000), size=(300, 300))
    with pytest.raises(AssertionError, match="here already"):
        page.place_columns((4000, 3000))
    page.set_role("PINS", "column")
    assert "would count twice" in page.text("problems")
    page.set_role("PINS", "not used")

    page.trace_outline(*CORNERS)
    assert "Off the slab: 1 traced wall" in page.text("problems")
    first = page.job
    page.choose("level", "Second")
    assert page.job["geometry"]["outline"] == "FRAME" and "support" not in page.job
    assert "stays there" in page.text("problems")
    page.choose("level", "First")
    assert page.job == first
    page.fill("scale", 2)
    assert page.job["support"][0] == {"on": {"point": [8, 6]}, "type": "column", "size": [300, 300]}

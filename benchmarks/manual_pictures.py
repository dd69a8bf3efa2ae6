"""Redraws docs/pictures, and rewrites the measured table in docs/design.md.

    python benchmarks/manual_pictures.py [tutorial] [signs] [perimeters] [shapes] [least-weight]

With no name it does them all. `tutorial` includes the README's picture, and needs Chromium.
"""

import base64
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf import bbox
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Polygon, Rectangle
from PIL import Image, ImageChops, ImageOps

import slabline

DOCS = Path(__file__).resolve().parents[1] / "docs"
RED, BLUE, GREY, CONCRETE = "#c62020", "#1f5fbf", "#666666", "#ece9e0"


# Following the tutorial


@dataclass(frozen=True)
class Step:
    """One of the tutorial's commands: what it printed, a copy of the folder after it, and what the page shows of it."""

    printed: str
    folder: Path
    # The language and the text of each block that stands between this command and the next.
    shown: list[tuple[str, str]]

    @property
    def results(self) -> Path:
        return self.folder / "floor-results"

    @property
    def summary(self) -> dict:
        return json.loads((self.results / "summary.json").read_text("utf-8"))


def command(words: list[str], folder: Path) -> str:
    assert words[0] == "slabline", words
    done = subprocess.run([sys.executable, "-X", "utf8", "-m", *words], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def edited(job: str, diff: str) -> str:
    """Empty lines part the diff's changes, and each must fit the job in one place."""
    for change in diff.strip("\n").split("\n\n"):
        old, new = ("".join(f"\n{line[1:]}" for line in change.split("\n") if line[0] != sign) for sign in "+-")
        assert job.count(old + "\n") == 1, f"the job file does not have this once:{old}"
        job = job.replace(old + "\n", new + "\n")
    return job


def follow_tutorial(folder: Path) -> list[Step]:
    """Does what the page says: runs each `sh` block, and makes each `diff` block's edits in the job file."""
    work, steps = folder / "work", []
    work.mkdir()
    shutil.copy(DOCS / "tutorial" / "floor.dxf", work)
    job = work / "floor.toml"
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", (DOCS / "tutorial.md").read_text("utf-8"), re.S | re.M):
        if language == "sh":
            for line in text.splitlines():
                printed = command(shlex.split(line), work)
                steps.append(Step(printed, shutil.copytree(work, folder / f"step-{len(steps)}"), []))
        elif language == "diff":
            job.write_text(edited(job.read_text("utf-8"), text), "utf-8")
        else:
            steps[-1].shown.append((language, text))
    return steps


# Making pictures


def save(name: str, picture: Figure | Image.Image) -> None:
    """Trimmed, and with a palette, which keeps the file small."""
    if isinstance(picture, Figure):
        picture.savefig(stream := io.BytesIO(), dpi=100, facecolor="white", bbox_inches="tight")
        picture = Image.open(stream)
    picture = picture.convert("RGB")
    ink = ImageChops.difference(picture, Image.new("RGB", picture.size, "white")).getbbox()
    picture = ImageOps.expand(picture.crop(ink), 10, "white").quantize(128, Image.Quantize.MAXCOVERAGE)
    (DOCS / "pictures").mkdir(exist_ok=True)
    picture.save(DOCS / "pictures" / f"{name}.png", optimize=True)


def panels(width: float, height: float, rows: int = 1, columns: int = 1, **options):
    figure = Figure((width, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for each in axes.flat:
        each.set_aspect("equal")
        each.set_axis_off()
    return figure, *axes.flat


def plot_dxf(axes, path: Path, layers: str = ".*", window=None) -> None:
    """The layers that match, frozen or not, as a CAD program plots them. The window is left, bottom, right, top."""
    drawing = ezdxf.readfile(path)
    for layer in drawing.layers:
        layer.thaw()
        layer.on()
    entities = [each for each in drawing.modelspace() if re.fullmatch(layers, each.dxf.layer)]
    if window:
        entities = [each for each in entities if inside(bbox.extents([each], fast=True).center, window)]
    context = RenderContext(drawing)
    context.set_current_layout(drawing.modelspace())
    style = config.Configuration(background_policy=config.BackgroundPolicy.WHITE, lineweight_scaling=2.5)
    front = Frontend(context, MatplotlibBackend(axes, adjust_figure=False), style)
    front.set_background("#ffffff")
    context.current_layout_properties.set_colors("#ffffff")
    front.draw_entities(entities)
    box = bbox.extents(entities, fast=True)
    margin = box.size.x / 100
    axes.set(xlim=(box.extmin.x - margin, box.extmax.x + margin), ylim=(box.extmin.y - margin, box.extmax.y + margin))
    axes.set_aspect("equal", "box")


def inside(point, window) -> bool:
    return window[0] <= point[0] <= window[2] and window[1] <= point[1] <= window[3]


def plan_titled(path: Path, title: str, size=(13_400, 12_400)) -> tuple[float, ...]:
    """The window round one plan of bars.dxf, whose title stands under its left edge."""
    x, y, _ = next(t.dxf.insert for t in ezdxf.readfile(path).query("TEXT") if t.dxf.text.startswith(title))
    return x - 3000, y - 500, x + size[0] + 4000, y + size[1] + 5500


def screenshot(report: Path, selector: str) -> Image.Image:
    """Of those parts of the report, in Chromium."""
    with tempfile.TemporaryDirectory() as scratch:
        page, picture = Path(scratch, "page.html"), Path(scratch, "page.png")
        hidden = f"<style>body > :not({selector}) {{ display: none }}</style></head>"
        page.write_text(report.read_text("utf-8").replace("</head>", hidden), "utf-8")
        options = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=940,1600"]
        options += [f"--user-data-dir={scratch}/profile", f"--screenshot={picture}"]
        subprocess.run(["chromium", *options, page.as_uri()], check=True, capture_output=True, timeout=300)
        return Image.open(picture).copy()


def from_report(report: Path, alt: str) -> Image.Image:
    encoded = re.search(rf'<img src="data:image/\w+;base64,([^"]*)" alt="{alt}"', report.read_text("utf-8"))[1]
    return Image.open(io.BytesIO(base64.b64decode(encoded)))


def tutorial() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        tutorial_pictures(*follow_tutorial(Path(scratch)))


def tutorial_pictures(started: Step, failing: Step, passing: Step, complete: Step) -> None:
    figure, axes = panels(7, 7)
    plot_dxf(axes, started.folder / "floor.dxf")
    save("tutorial-drawing", figure)
    understood = Image.open(started.folder / "floor-understood.png")
    save("tutorial-understood", understood.resize([side * 3 // 4 for side in understood.size], Image.LANCZOS))

    report = failing.results / "report.html"
    save("tutorial-fails", screenshot(report, "#verdict, .checks"))
    record = f"#check-{[check['name'] for check in failing.summary['checks']].index('punching')}"
    save("tutorial-working", screenshot(report, f"{record}, {record} + table"))
    save("tutorial-perimeters", from_report(report, "Control perimeters"))
    save("tutorial-passes", screenshot(passing.results / "report.html", "#verdict, .checks"))

    report = complete.results / "report.html"
    save("tutorial-mechanism", from_report(report, "Yield lines"))
    save("tutorial-path", from_report(report, "Load against deflection"))

    bars = complete.results / "bars.dxf"
    figure, axes = panels(10, 9)
    plot_dxf(axes, bars, "(?!.*TABLE).*", plan_titled(bars, "Top bars, outer"))
    save("tutorial-bars", figure)
    figure, axes = panels(9, 7)
    plot_dxf(axes, bars, "SL-SCHEDULE-TABLE")
    last = next(t for t in ezdxf.readfile(bars).query('TEXT[layer=="SL-SCHEDULE-TABLE"]') if t.dxf.text == "24b")
    axes.set_ylim(bottom=last.dxf.insert.y - last.dxf.height / 2)
    save("tutorial-schedule", figure)
    headline(complete.folder / "floor.toml")


def headline(job: Path) -> None:
    """Layers of the two drawings that the tutorial's floor gives, with the collapse load refined as by default."""
    given = tomllib.loads(job.read_text("utf-8")) | {"collapse": {}}
    given["geometry"]["file"], given["analysis"]["run"] = job.with_suffix(".dxf"), ["elastic", "design", "collapse"]
    slabline.run(given, job.parent / "refined")
    results, bars = (job.parent / "refined" / name for name in ("results.dxf", "bars.dxf"))
    figure, *axes = panels(16, 5.8, 1, 3, width_ratios=[14, 17.6, 14])
    plan, window = "SL-OUTLINE|SL-SUPPORTS", plan_titled(bars, "Top bars, outer")
    plot_dxf(axes[0], results, f"SL-MX|{plan}")
    plot_dxf(axes[1], bars, "(?!.*TABLE|SL-LEGENDS).*", window)
    plot_dxf(axes[2], results, f"SL-YIELD-.*|{plan}")
    titles = "Moments mx: sagging blue, hogging red", "Top bars along x", "Yield lines at collapse"
    for each, title, width in zip(axes, titles, (14_000, 17_600, 14_000), strict=True):
        middle = np.mean(each.get_xlim())
        each.set(xlim=(middle - width / 2, middle + width / 2), ylim=(-1300, 13_000))
        each.set_title(title, fontsize=16)
    save("headline", figure)


# Sketches


def arrow(axes, start, end, colour=RED, bend=0.0) -> None:
    """With a bend it stands for a moment, anticlockwise where the bend is positive."""
    style = {"arrowstyle": "-|>", "mutation_scale": 15, "linewidth": 1.7, "shrinkA": 0, "shrinkB": 0, "zorder": 5}
    axes.add_patch(FancyArrowPatch(start, end, color=colour, connectionstyle=f"arc3,rad={bend}", **style))


def label(axes, x, y, text, colour="black", size=12, **options) -> None:
    axes.text(x, y, text, color=colour, fontsize=size, **{"ha": "center", "va": "center"} | options)


def block(axes, left, bottom, right, top, colour=CONCRETE) -> None:
    axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, facecolor=colour, edgecolor="black"))


def compass(axes, up: str) -> None:
    for end, name, at in (((-1.5, -1.75), "x", (-1.37, -1.75)), ((-2.1, -1.15), up, (-2.1, -1.0))):
        arrow(axes, (-2.1, -1.75), end, GREY)
        label(axes, *at, name, GREY)


def stresses(axes, xx: str, yy: str, xy: str) -> None:
    """A square in plan, with a positive tensor on its sides."""
    block(axes, -0.75, -0.75, 0.75, 0.75)
    for side in (1, -1):
        for order in (1, -1):
            arrow(axes, (side * 0.9, -side * 0.55)[::order], (side * 0.9, side * 0.55)[::order], BLUE)
            arrow(axes, (side * 1.0, 0)[::order], (side * 1.6, 0)[::order])
    label(axes, 1.5, -0.25, xx, RED)
    label(axes, -0.32, 1.4, yy, RED)
    label(axes, 1.15, 0.95, xy, BLUE)
    compass(axes, "y")


def signs() -> None:
    figure, load, bending, twisting, membrane, reaction, applied = panels(12, 7.8, 2, 3)
    titles = {
        load: "Load and deflection\n(section)",
        bending: "Bending moment and shear\n(section; my and vy alike along y)",
        twisting: "Moments, as stresses in the bottom face\n(plan, seen from above)",
        membrane: "Membrane forces\n(plan)",
        reaction: "A reaction: what the support applies\n(section; y alike)",
        applied: "An applied force and moment\n(section; y alike)",
    }
    for axes, title in titles.items():
        axes.set(xlim=(-2.3, 2.3), ylim=(-1.9, 1.8))
        axes.set_title(title, fontsize=12)
        if "section" in title:
            compass(axes, "z")

    block(load, -1.7, 0, 1.7, 0.4)
    for x in np.linspace(-1.5, 1.5, 6):
        arrow(load, (x, 1.1), (x, 0.42))
    label(load, 0, 1.35, "pressure", RED)
    for x in (-1.7, 1.7):
        load.add_patch(Polygon([(x, 0), (x - 0.17, -0.3), (x + 0.17, -0.3)], color=GREY))
    along = np.linspace(-1.7, 1.7, 41)
    load.plot(along, -0.65 * np.cos(along / 1.7 * np.pi / 2), "--", color=BLUE)
    arrow(load, (0, 0), (0, -0.65), BLUE)
    label(load, 0, -0.9, "deflection", BLUE)

    block(bending, -0.8, -0.45, 0.8, 0.45)
    bending.plot([-0.8, 0.8], [-0.3, -0.3], color="black", linewidth=3, solid_capstyle="butt")
    label(bending, 0, -0.9, "bottom bars\nalong x in tension", size=11)
    for side in (1, -1):
        arrow(bending, (side * 1.35, -0.55), (side * 1.35, 0.55), bend=side * 0.6)
        arrow(bending, (side * 0.97, side * 0.5), (side * 0.97, -side * 0.5), BLUE)
        label(bending, side * 2.0, 0, "mx", RED)
        label(bending, side * 0.95, 0.75, "vx", BLUE)

    stresses(twisting, "mx", "my", "mxy")
    stresses(membrane, "nx", "ny", "nxy")

    block(reaction, -0.25, -0.8, 0.25, 0, "#bbbbbb")
    block(reaction, -1.7, 0, 1.7, 0.4)
    arrow(reaction, (0, -1.6), (0, -0.82))
    label(reaction, 0.55, -1.35, "up_kN", RED)
    arrow(reaction, (0.3, -0.3), (1.2, -0.3))
    label(reaction, 1.2, -0.6, "along_x_kN", RED)
    arrow(reaction, (0.7, 0.55), (-0.7, 0.55), BLUE, 0.7)
    label(reaction, 0, 1.4, "moment_x_kNm lifts the +x side", BLUE)

    block(applied, -1.7, 0, 1.7, 0.4)
    arrow(applied, (0, 1.6), (0, 0.42))
    label(applied, 0.45, 1.45, "force", RED)
    arrow(applied, (-0.7, 0.55), (0.7, 0.55), BLUE, -0.7)
    label(applied, 0, -0.55, "moment = [mx, 0]\npresses the +x side down", BLUE)
    save("signs", figure)


def perimeters() -> None:
    """The lines are those that Slabline draws for a slab that has each kind of joint."""
    plan, opening, wall = shapely.box(0, 0, 12, 8), shapely.box(8.75, 3.75, 9.25, 4.35), shapely.box(5, 6.4, 12, 6.6)
    columns = {"Interior": (4, 4), "Edge": (4, 0.2), "Corner": (0.2, 0.2), "Near an opening": (8, 4)}
    others = [(0.2, 4), (0.2, 7.8), (8, 0.2), (11.8, 0.2), (11.8, 4)]
    places = columns | {"Wall end": (5, 6.5)}

    def typed(shape) -> dict:
        return {"polygon": shapely.get_coordinates(shape)[:-1].tolist()}

    job = {
        "geometry": {"outline": typed(plan), "openings": typed(opening)},
        "support": [
            {"on": [{"point": xy} for xy in [*columns.values(), *others]], "type": "column", "size": [400, 400]},
            {"on": typed(wall), "type": "wall"},
        ],
        "analysis": {"run": ["design"], "mesh_size": 0.8},
    }
    figure, *axes = panels(13, 6, 2, 5)
    for row, (code, concrete) in enumerate((("EC2", "C30/37"), ("ACI 318, IS 456", "4000 psi"))):
        with tempfile.TemporaryDirectory() as out:
            summary = slabline.run(job | {"slab": {"thickness": 240, "concrete": concrete}}, out).summary
            drawn = ezdxf.readfile(Path(out, "results.dxf")).query('LWPOLYLINE[layer=="SL-PUNCHING"]')
        lines = shapely.MultiLineString([[*each.vertices(), *[each[0][:2]] * each.closed] for each in drawn])
        label(axes[5 * row], -0.07, 0.5, code, size=14, rotation=90, transform=axes[5 * row].transAxes)
        for each, (title, (x, y)) in zip(axes[5 * row :], places.items(), strict=False):
            joint = min(summary["design"]["punching"], key=lambda j: np.hypot(j["at_m"][0] - x, j["at_m"][1] - y))
            depth, shift = joint["depth_mm"] / 1000, 0.3 * (title in ("Near an opening", "Corner"))
            each.set(xlim=(x - 1 + shift, x + 1 + shift), ylim=(y - 0.95, y + 0.95))
            if title in ("Edge", "Corner"):
                each.set_ylim(y - 0.6, y + 1.3)
            each.set_title(title * (row == 0), fontsize=14)
            block(each, *plan.bounds)
            block(each, *opening.bounds, "white")
            for line in shapely.get_parts(lines):
                each.plot(*line.xy, color=RED, linewidth=2, zorder=4)
            if title == "Wall end":
                block(each, *wall.bounds, "#cccccc")
                block(each, x, y - 0.1, x + 1.5 * depth, y + 0.1, GREY)
                label(each, x + 0.75 * depth, y, "1.5d", "white", 10)
                face = x
            else:
                block(each, x - 0.2, y - 0.2, x + 0.2, y + 0.2, GREY)
                face = x - 0.2
            if title == "Near an opening":
                tangents = [(x, y), (x + 1.5, y - 0.5), (x + 1.5, y + 0.7)]
                each.add_patch(Polygon(tangents, facecolor="#00000018", edgecolor=GREY, linestyle="--"))
            if title in ("Edge", "Corner") and row == 0:
                # The loaded area's outer part is left out, and here half its side is less than 1.5d.
                reduced = lines.intersection(shapely.box(x if title == "Corner" else x - 1, y, x + 1, y + 1))
                for line in shapely.get_parts(reduced):
                    each.plot(*line.xy, color=BLUE, linewidth=7, alpha=0.45, solid_capstyle="butt")
                label(each, x + 0.1, y + 0.78, "u*", BLUE, 14)
                label(each, x + 0.75, y - 0.08, "u", RED, 14)
            if title in ("Interior", "Wall end"):
                reach = depth * (0.5 if row else 2)
                each.plot([face - reach, face], [y, y], color="black", linewidth=1, marker="|")
                label(each, face - (reach + 0.17 if row else reach / 2), y + 0.1 * (not row), "d/2" if row else "2d")
    save("punching-perimeters", figure)


def shapes() -> None:
    """The legs are lettered in the order in which the schedule lists them."""
    curve = [(2 * np.sin(turn), 2 * np.cos(turn) - 1.2) for turn in np.linspace(-0.9, 0.9, 30)]
    bars = {
        "straight": ([(-1.6, 0.4), (1.6, 0.4)], [(0, 0.65)]),
        "L": ([(-1.6, 0.8), (1.6, 0.8), (1.6, 0)], [(0, 1.05), (1.85, 0.4)]),
        "J": ([(-1.6, 0.8), (1.6, 0.8), (1.6, 0), (0.7, 0)], [(0, 1.05), (1.85, 0.4), (1.15, -0.25)]),
        "C": (
            [(-0.8, 0), (-1.6, 0), (-1.6, 0.8), (1.6, 0.8), (1.6, 0), (0.8, 0)],
            [(-1.2, -0.25), (-1.85, 0.4), (0, 1.05), (1.85, 0.4), (1.2, -0.25)],
        ),
        "U": ([(-0.9, 0.8), (0.9, 0.8), (0.9, 0), (-0.9, 0)], [(0, 1.05), (1.15, 0.4), (0, -0.25)]),
        "curved (in plan)": (curve, [(0, 1.05)]),
        "link": ([(0.3, 0.9), (-0.2, 0.9), (-0.2, -0.1), (0.3, -0.1)], [(0.05, 1.15), (-0.45, 0.4), (0.05, -0.35)]),
        "closed link": (
            [(-0.25, 0.62), (-0.55, 0.95), (0.6, 0.95), (0.6, -0.2), (-0.65, -0.2), (-0.65, 0.85), (-0.35, 0.5)],
            [(-0.05, 0.65), (0.05, 1.2), (0.85, 0.4), (0, -0.45), (-0.9, 0.35), (-0.35, 0.25)],
        ),
    }
    figure, *axes = panels(11, 3.6, 2, 4)
    for each, (name, (points, legs)) in zip(axes, bars.items(), strict=True):
        each.plot(*np.transpose(points), color=RED, linewidth=3)
        for letter, at in zip("abcdef", legs, strict=False):
            label(each, *at, letter, style="italic")
        each.set(xlim=(-2.2, 2.2), ylim=(-0.7, 1.4))
        each.set_title(name, fontsize=13, weight="bold")
    save("bar-shapes", figure)


# Measured figures


def least_weight() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        command(["slabline", "init", "continuous"], Path(scratch))
        job = tomllib.loads(Path(scratch, "continuous.toml").read_text("utf-8"))
    job["analysis"]["run"], job["collapse"] = ["design", "collapse"], {"gap": 0.03}
    found = {
        method: slabline.run(job | {"design": {"method": method}}).summary
        for method in ("wood-armer", "shakedown", "plastic", "strip")
    }
    unreduced = found["shakedown"]["design"]["optimum"]["wood_armer_groups_kg"]
    rows = [["`method`", "Groups, kg", "Saving", "Scheduled, kg", "Lower bound", "Widest crack, mm"], ["---"] * 6]
    for method, summary in found.items():
        design, lower = summary["design"], np.floor(100 * summary["collapse"]["lower"]) / 100
        optimum = design.get("optimum", {"groups_kg": unreduced, "saving": 0})
        rows.append([f"`{method}`", f"{optimum['groups_kg']:,.0f}", f"{100 * optimum['saving']:.1f} %"])
        rows[-1] += [f"{design['steel_kg']:,.0f}", f"{lower:.2f}", f"{design['crack_width_mm']:.2f}"]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    page, start, end = DOCS / "design.md", "<!-- measured: least-weight -->\n", "<!-- /measured -->"
    before, rest = page.read_text("utf-8").split(start)
    page.write_text(before + start + table + rest[rest.index(end) :], "utf-8")


if __name__ == "__main__":
    TASKS = {task.__name__.replace("_", "-"): task for task in (tutorial, signs, perimeters, shapes, least_weight)}
    for name in sys.argv[1:] or TASKS:
        TASKS[name]()

"""Arrays, pyvista, and `slabline view`."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest
import pyvista
import tomli_w
from matplotlib.image import imread
from pytest import approx
from typer.testing import CliRunner

import slabline
from helpers import STARTERS
from hosts import examples, on_a_screen
from jobs import job
from slabline import InputError
from slabline.cli.commands import app
from slabline.converters.results import outputs, viewer
from slabline.converters.results.folder import replacing

pytestmark = pytest.mark.xdist_group("views")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path = tmp_path_factory.mktemp("views") / "slab.toml"
    path.write_text(tomli_w.dumps(job(size=1, title="$x^$ | y")))
    return slabline.run(path, path.with_name("slab-results"), msh=True), path


def view(*arguments):
    return CliRunner().invoke(app, ["view", *map(str, arguments)], catch_exceptions=False)


def blue_share(picture):
    red, _, blue = imread(picture)[:, :, :3].T
    return (blue - red > 0.2).mean()


def test_the_manuals_arrays():
    names = {}
    exec("".join(examples("python", "python")[:2]), names)
    # Navier's series for a thin plate, with sides of 6 and 4 m.
    m, n = np.meshgrid(*[np.arange(1, 200, 2)] * 2)
    a, b, sign = (m / 6) ** 2, (n / 4) ** 2, (-1.0) ** ((m + n) // 2 - 1)
    exact = 16 * (1.35 * 5 + 1.5 * 5) / np.pi**4 * np.sum(sign * (b + 0.2 * a) / (m * n * (a + b) ** 2))
    assert [names["my"].max(), names["across"].max()] == approx([exact, exact], rel=0.01)


def test_to_pyvista_is_the_file(written):
    results, path = written
    grid, saved = results.to_pyvista(), pyvista.read(path.with_name("slab-results") / "results.vtu")
    assert np.array_equal(grid.points, saved.points) and np.array_equal(grid.cells, saved.cells)
    assert sorted(grid.array_names) == sorted(saved.array_names)
    assert all(np.array_equal(grid[name], saved[name]) for name in saved.array_names)
    assert grid.GetPointData().GetArray("Moment").GetComponentName(3) == "XY"
    grid["mx"][:] = 0
    assert results.fields["mx"].max() > 0


@pytest.mark.slow
def test_plot_and_view_draw_the_slab(written, tmp_path):
    arguments = ["view", str(written[1]), "--field", "mx", "--screenshot", "view.png"]
    script = "".join(examples("python", "python")) + f"from slabline.cli.commands import app\napp({arguments!a})"
    subprocess.run([*on_a_screen(), sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300)
    assert blue_share(tmp_path / "my.png") > 0.05 and blue_share(tmp_path / "view.png") > 0.05


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_no_display_is_an_error(written, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"no display .* --screenshot"):
        view(written[1])


def test_graphics_that_abort_are_an_error(written, tmp_path, monkeypatch):
    monkeypatch.setattr(viewer, "_TRIAL", "import os; os._exit(134)")
    monkeypatch.setattr(viewer, "_graphics", viewer._graphics.__wrapped__)
    with pytest.raises(InputError, match="OpenGL"):
        written[0].plot(screenshot=tmp_path / "slab.png")


def test_refusals(written, tmp_path):
    path = written[1]
    for arguments, words in (
        ([tmp_path], "no readable summary.json"),
        ([tmp_path / "nothing"], "does not exist"),
        ([path, "--field", "deflexion"], "Choose one of: Displacement, deflection"),
        ([path, "--screenshot", path], "Name a .png"),
    ):
        with pytest.raises(InputError, match=words):
            view(*arguments)
    stamps = path.stat().st_atime, path.stat().st_mtime
    os.utime(path, (stamps[0], stamps[1] + 3600))
    try:
        with pytest.raises(InputError, match="has changed since"):
            view(path)
    finally:
        os.utime(path, stamps)


def test_earlier_views_go_with_their_run(written, tmp_path, monkeypatch):
    # The drawings and the report take the time, and are not at issue.
    for name in ("plots_of", "write_overlay", "write_bar_drawing", "write_report"):
        monkeypatch.setattr(outputs, name, lambda *arguments: None)
    written[0].write(tmp_path, msh=True)
    assert len(list(tmp_path.glob("results.msh*"))) == 2
    written[0].write(tmp_path)
    assert not list(tmp_path.glob("results.msh*"))


def test_what_a_killed_run_left_is_cleared_unless_it_holds_earlier_results(tmp_path):
    for name in (".writing-a/new", ".writing-b/old", ".writing-recent/new"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "summary.json").touch()
    for name in (".writing-a", ".writing-b"):
        os.utime(tmp_path / name, (0, 0))
    with replacing(tmp_path):
        pass
    assert sorted(path.name for path in tmp_path.iterdir()) == [".writing-b", ".writing-recent"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_gives_no_traceback(tmp_path):
    words = [sys.executable, "-m", "slabline", "run", STARTERS / "flat-slab.toml", "--out", tmp_path]
    # A shell starts its background jobs deaf to Ctrl-C.
    hearing = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, **hearing) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        printed = process.stderr.read()
    assert process.returncode == 130 and "Traceback" not in printed and not list(tmp_path.iterdir())

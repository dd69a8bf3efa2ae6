"""Works the setup page in Chromium as a user would: with the mouse and the keys. Positions are in drawing units."""

import math
import shutil
import tomllib
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def chromium():
    """A browser for any number of pages. Skips the test where there is none."""
    api = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        try:
            yield browser
        finally:
            browser.close()


class SetupDriver:
    """`with SetupDriver.open(path) as page:`. A script's error, or any request, fails the test when the block ends."""

    def __init__(self, page, path):
        self.page, self.path = page, path

    @classmethod
    @contextmanager
    def open(cls, path, browser=None):
        if browser is None:
            with chromium() as own, cls.open(path, own) as driver:
                yield driver
            return
        path, faults = Path(path).resolve(), []
        context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
        try:
            page = context.new_page()
            page.set_default_timeout(20_000)
            page.on("pageerror", lambda error: faults.append(error.stack))
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("request", lambda asked: asked.is_navigation_request() or faults.append(asked.url))
            page.goto(path.as_uri())
            assert page.locator("body[data-ready]").count(), faults
            yield cls(page, path)
            assert not faults
        finally:
            context.close()

    def pixel(self, x, y):
        """Where a point of the drawing is on the screen."""
        left, top, is_seen = self.page.evaluate(
            """point => {
                const box = view.canvas.getBoundingClientRect();
                if (box.width !== view.width || box.height !== view.height) view.resize();
                const [x, y] = view.toScreen(point);
                return [box.left + x, box.top + y, x >= 0 && y >= 0 && x < box.width && y < box.height];
            }""",
            [float(x), float(y)],
        )
        assert is_seen, f"({x}, {y}) is out of view"
        return left, top

    def hover(self, x, y):
        self.page.mouse.move(*self.pixel(x, y))

    def click(self, x, y, key=None):
        """With a key held, such as Shift or Alt."""
        pixel = self.pixel(x, y)
        if key:
            self.page.keyboard.down(key)
        self.page.mouse.click(*pixel)
        if key:
            self.page.keyboard.up(key)

    def double_click(self, x, y):
        self.page.mouse.dblclick(*self.pixel(x, y))

    def key(self, name):
        self.page.keyboard.press(name)

    def zoom(self, x, y, notches):
        """Turns the wheel over a point; in, if positive."""
        self.hover(x, y)
        self.page.mouse.wheel(0, -100 * notches)
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def look_at(self, x, y, across):
        """Pans and zooms until a point is in the middle, with about so much of the drawing round it."""
        self.press("Fit all")
        box = self.page.locator("#plan").bounding_box()
        self.hover(x, y)
        self.page.mouse.down(button="right")
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.page.mouse.up(button="right")
        notches = 4.5 * math.log(min(box["width"], box["height"]) / across / self.page.evaluate("view.zoom"))
        turns = math.ceil(abs(notches) / 5)
        for _ in range(turns):
            self.zoom(x, y, notches / turns)

    def drag(self, start, end):
        start, end = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def drag_window(self, corner, opposite):
        self.press("Window")
        self.drag(corner, opposite)

    def _use(self, tool, **sizes):
        self.page.locator(f"#tool-{tool}").click()
        for name, value in sizes.items():
            self.fill(f"trace-{tool}-{name}", value)

    def _trace(self, tool, points, **sizes):
        self._use(tool, **sizes)
        for point in points:
            self.click(*point)
            assert not self.text("refusal"), self.text("refusal")
        if tool != "column":
            self.key("Enter")
            assert not self.text("refusal"), self.text("refusal")

    def trace_outline(self, *corners):
        """Here and below, a point is (x, y), or (x, y, key) to hold Shift or Alt."""
        self._trace("outline", corners)

    def trace_opening(self, *corners):
        self._trace("openings", corners)

    def place_columns(self, *points, size=None):
        """`size`, along x and y in mm, is for those that lie in no small closed shape."""
        self._trace("column", points, **({"x": size[0], "y": size[1]} if size else {}))

    def trace_wall(self, *points, thickness):
        self._trace("wall", points, thickness=thickness)

    def trace_beam(self, *points, width, depth):
        self._trace("beam", points, width=width, depth=depth)

    def erase(self, x, y):
        self._use("erase")
        self.click(x, y)

    def measure(self, start, end, true_length):
        """In metres, or a text with its unit."""
        self.press("Measure")
        self.click(*start)
        self.click(*end)
        self.fill("true_length", true_length)
        self.page.keyboard.press("Enter")

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).click()

    def _named(self, selector, name):
        # As code points, since not every name survives the way to the browser.
        index = self.page.locator(selector).evaluate_all(
            """(rows, codes) => rows.findIndex(
                row => row.querySelector("bdi").textContent === String.fromCodePoint(...codes))""",
            list(map(ord, name)),
        )
        assert index >= 0, f"the page has no {selector} {name!r}"
        return self.page.locator(selector).nth(index)

    def role(self, layer):
        return self._named(".layer", layer).locator(".role").input_value() or "not used"

    def set_role(self, layer, role):
        self._named(".layer", layer).locator(".role").select_option(value="" if role == "not used" else role)

    def set_outline(self, layer, on=True):
        self._named(".layer", layer).locator(".bounds").set_checked(on)

    def hide(self, layer, on=True):
        self._named(".layer", layer).locator(".hide").set_checked(on)

    def fill(self, field, value):
        """scale, thickness, cover, concrete, steel, dead, live, column_width, column_depth, column_height,
        wall_thickness or wall_height."""
        self.page.locator(f"#{field}").fill(str(value))

    def choose(self, field, label):
        """level (by the floor's title), units, edge or code."""
        self.page.locator(f"#{field}").select_option(label=label)

    def fill_beam(self, layer, **sizes):
        """width, depth and default_depth."""
        for key, value in sizes.items():
            self._named(".beam", layer).locator(f"[name={key}]").fill(str(value))

    def set_void(self, index, on=True):
        self.page.locator(f".void[value='{index}']").set_checked(on)

    def set_stages(self, *names):
        for box in self.page.locator(".stage").all():
            box.set_checked(box.get_attribute("value") in names)

    def answer(self, topic=None):
        """Ticks "as shown is right" for the questions of a topic, or for all."""
        for box in self.page.locator(f"#questions {f'[data-topic={topic}]' if topic else ''} .answer").all():
            assert box.is_enabled(), "this question cannot be ticked away yet"
            box.check()

    def text(self, name):
        """Of a part of the page, such as readout, problems, hint, refusal or questions."""
        return self.page.locator(f"#{name}").inner_text()

    @property
    def open_questions(self):
        return self.page.locator("#questions .warning bdi").all_text_contents()

    @property
    def job(self):
        """The live text, parsed."""
        return tomllib.loads(self.page.locator("#job").input_value())

    def save(self, folder=None):
        """Presses Save, and puts the download beside the page. Returns its path."""
        assert self.page.locator("#save").is_enabled(), self.text("problems")
        with self.page.expect_download() as started:
            self.page.locator("#save").click()
        path = Path(folder or self.path.parent) / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def screenshot(self, path):
        self.page.screenshot(path=path)

"""Blank panels to draw on, and the saving of a picture."""

import io

from matplotlib.figure import Figure
from PIL import Image, ImageChops, ImageOps

from timing import DOCS


def panels(width: float, height: float, rows: int = 1, columns: int = 1, **options):
    figure = Figure((width, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for each in axes.flat:
        each.set_aspect("equal")
        each.set_axis_off()
    return figure, *axes.flat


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

"""The manual's examples run, and it names what the code has."""

import re
import tomllib
from typing import get_args

import pytest
from pydantic import BaseModel

import slabline
from helpers import ROOT
from slabline.converters.plans.places import layer_standard
from slabline.job import schema
from slabline.job.values import PlacePart


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def example(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_examples_run():
    assert slabline.run(tomllib.loads(example("job-file", "toml"))).summary["design"]["steel_kg"] > 0
    names = {}
    exec(example("results", "python"), names)
    assert names["results"].fields["mx"].max() > 0


def tables_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [table for argument in get_args(annotation) for table in tables_in(argument)]


def keys_of(table):
    """With those of the tables within it, but for places, which have a section of their own."""
    inner = (each for field in table.model_fields.values() for each in tables_in(field.annotation))
    return set(table.model_fields).union(*map(keys_of, set(inner) - {PlacePart}))


def keys_in_code(text):
    """The names in code style, such as `on`, `size = [x, y]` or `{ fc, ft }`, but not the values given to them."""
    spans = re.findall(r"`([^`]+)`", re.sub(r"```.*?```", "", text, flags=re.DOTALL))
    return {key for span in spans for key in re.findall(r"\w+", re.sub(r'"[^"]*"|\[.*\]', "", span))}


def section_of(table):
    """From the table's heading to the next. A small table may instead begin with a paragraph in another's section."""
    start = rf"^(?:## |A `)\[\[?{table}\]"
    return re.search(rf"{start}.*?(?=^## |^A `\[\[|\Z)", page("job-file"), re.DOTALL | re.MULTILINE)[0]


@pytest.mark.parametrize("name", schema.Job.model_fields)
def test_every_job_key_is_documented_under_its_table(name):
    tables = tables_in(schema.Job.model_fields[name].annotation)
    if not tables:
        assert name in keys_in_code(page("job-file").partition("\n## [")[0])
    for table in tables:
        # A column's concrete has the keys of the slab's.
        elsewhere = keys_of(schema.ConcreteTable) if name == "support" else set()
        assert keys_of(table) - elsewhere - keys_in_code(section_of(name)) == set()


def test_every_kind_of_place_is_documented():
    """A layer is given by its name alone, with no key."""
    places = page("job-file").partition("\n## Places")[2].partition("\n## ")[0]
    assert set(PlacePart.model_fields) - keys_in_code(places) <= {"layer"}


def test_the_layer_standard_is_documented():
    standard = layer_standard()
    assert all(
        f"`{name}`" in page("drawings")
        for role in set(standard) - {"annotation", "simple", "fixed", "symmetry"}
        for name in standard[role]
    )


def test_links_lead_somewhere():
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
            target = path.parent / file if file else path
            assert target.exists(), (path.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    path.name,
                    anchor,
                )


def test_the_public_names_are_documented():
    assert all(getattr(slabline, name) and f"`{name}" in page("results") for name in slabline.__all__)

"""The manual's examples run, and it names what the code has."""

import re
import tomllib

from pydantic import BaseModel

import slabline
from helpers import ROOT
from slabline.converters.plans.places import layer_standard
from slabline.job import schema


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def example(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_examples_run():
    assert slabline.run(tomllib.loads(example("job-file", "toml"))).summary["design"]["steel_kg"] > 0
    names = {}
    exec(example("results", "python"), names)
    assert names["results"].fields["mx"].max() > 0


def test_every_job_key_is_documented():
    tables = [table for table in vars(schema).values() if isinstance(table, type) and issubclass(table, BaseModel)]
    words = set(re.findall(r"\w+", page("job-file")))
    assert {key for table in tables if table is not BaseModel for key in table.model_fields} <= words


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

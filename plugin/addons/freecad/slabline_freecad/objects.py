"""The document objects: a slab, which is a group, and the items in it."""

from __future__ import annotations

from typing import Any

import FreeCAD

from .document import Stateless, check_slab, new_object
from .errors import SlablineError
from .settings import EVERYWHERE, settings_of


class Item(Stateless):
    """The proxy of every object that the user edits. Saved documents name this class and its module."""

    def execute(self, item: Any) -> None:
        if FreeCAD.GuiUp and hasattr(item.ViewObject.Proxy, "draw"):
            item.ViewObject.Proxy.draw(item)

    def onDocumentRestored(self, item: Any) -> None:
        try:
            _add_properties(item)
        except SlablineError as error:
            FreeCAD.Console.PrintWarning(f"Slabline: {error}\n")
        attach_view(item)


def attach_view(item: Any) -> None:
    """A document that was made without a window has no views yet."""
    if FreeCAD.GuiUp:
        from .views import View

        if not isinstance(item.ViewObject.Proxy, View):
            item.ViewObject.Proxy = View()


def _add_properties(item: Any) -> None:
    """Adds those that are missing, so that a document from an earlier release gains the new ones."""
    kind = item.SlablineKind
    wanted = [(s.name, s.kind, s.default, s.tip) for s in settings_of(kind)]
    if kind != "Material":
        wanted.append(("References", "LinkSubListGlobal", [], "The picked geometry"))
    # Stated outright, so that deleting what was picked does not spread a load over everything.
    if kind in EVERYWHERE:
        wanted.append(("Everywhere", "Bool", False, EVERYWHERE[kind]))
    for name, type_name, default, tip in wanted:
        if name not in item.PropertiesList:
            item.addProperty(f"App::Property{type_name}", name, "Slabline", tip)
            setattr(item, name, default)


def _new_item(document: Any, kind: str, on: Any, properties: dict[str, Any]) -> Any:
    names = {"Label": "String", **{setting.name: setting.kind for setting in settings_of(kind)}}
    item = new_object(document, "App::DocumentObjectGroupPython" if kind == "Slab" else "App::FeaturePython", kind)
    item.Proxy = Item()
    _add_properties(item)
    name = "on"
    try:
        if on is not None:
            item.References = _references(on)
        elif kind in EVERYWHERE:
            item.Everywhere = True
        for name, value in properties.items():
            setattr(item, name, str(value) if names[name] == "String" else value)
    except (KeyError, TypeError, ValueError, ArithmeticError, RuntimeError) as error:
        document.removeObject(item.Name)
        cure = f"The properties are: {', '.join(names)}" if isinstance(error, KeyError) else error
        raise SlablineError(f"{kind}: {name} cannot be set so. {cure}.") from None
    attach_view(item)
    return item


def _references(on: Any) -> list[tuple[Any, Any]]:
    """From an object, (object, "Edge1"), (object, ["Edge1", "Edge2"]), or a list of these."""
    return [each if isinstance(each, tuple) else (each, "") for each in (on if isinstance(on, list) else [on])]


def make_slab(on: Any, **properties: Any) -> Any:
    """A slab on level faces, closed sketches or solids of one thickness. It comes with its material."""
    picked = _references(on)
    if not picked or not hasattr(picked[0][0], "Document"):
        raise SlablineError("Select the slab first: a level face, a closed sketch, or an Arch slab.")
    slab = _new_item(picked[0][0].Document, "Slab", picked, properties)
    add_item(slab, "Material", None, {})
    return slab


def add_item(slab: Any, kind: str, on: Any, properties: dict[str, Any]) -> Any:
    check_slab(slab)
    item = _new_item(slab.Document, kind, on, properties)
    slab.addObject(item)
    return item

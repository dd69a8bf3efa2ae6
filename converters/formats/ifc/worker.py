"""Everything that calls IfcOpenShell. It runs apart from Slabline, and gives plain lists and arrays, in metres."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

_SLABS = ("IfcSlab", "IfcRoof")
_MEMBERS = ("IfcWall", "IfcColumn", "IfcBeam", "IfcMember", "IfcFooting", "IfcPile", "IfcBuildingElementProxy")
# A fault in one of these may change a number. One in a colour, a door or a pipe cannot.
_NEEDED: tuple[str, ...] = (*_SLABS, *_MEMBERS[:3], "IfcOpeningElement", "IfcBuildingElementPart", "IfcBuildingStorey")
_NEEDED += ("IfcUnitAssignment", "IfcRelVoidsElement", "IfcMaterialLayer", "IfcMaterialLayerSet")
_SOLID_BODIES = ("Body", "Body-FallBack", "Facetation", None, "")
# Each chord of a curve turns by half of this, in radians.
_FINE, _COARSE = 0.07, 0.2
_MOST_PROXIES = 500
_QUICK_KERNEL = "hybrid-cgal-simple-opencascade"
# Touching it gives the worker more time.
_PROGRESS = Path("progress")


class _Refusal(Exception):
    """Its message follows the file's name."""


def answer(path: str, heights: tuple[float, float] | None) -> tuple[str, Any]:
    """The slabs; or, given heights, the other elements that reach between them."""
    try:
        import ifcopenshell.geom
        import ifcopenshell.util.element
        import ifcopenshell.util.placement
        import ifcopenshell.util.unit
    except (OSError, ImportError) as error:
        return "missing", str(error)
    try:
        model = _Model(ifcopenshell, path)
        _PROGRESS.touch()
        return "done", model.members(*heights) if heights else model.slabs()
    except _Refusal as error:
        return "error", str(error)
    except Exception as error:  # a damaged file fails in many ways
        return "error", f"cannot be read ({_brief(str(error)) or type(error).__name__})"


def _brief(text: str) -> str:
    line = re.sub(r"^(\[.*?\] *)+", "", text.strip().partition("\n")[0])
    return "".join(filter(str.isprintable, line))[:120]


class _Model:
    def __init__(self, library: Any, path: str) -> None:
        self.library, self.util = library, library.util.element
        self.file = library.open(path)
        self.faults = self._harmless_faults(library.get_log())
        units = [unit for each in self.file.by_type("IfcUnitAssignment") for unit in each.Units]
        if not any(getattr(unit, "UnitType", None) == "LENGTHUNIT" for unit in units):
            raise _Refusal("states no unit of length")
        self.scale = library.util.unit.calculate_unit_scale(self.file)

    def _harmless_faults(self, log: str) -> int:
        """The parser skips what it cannot read, and only logs it."""
        lines = [line for line in log.splitlines() if re.match(r"\[error|.*(Overwriting|attribute values)", line, re.I)]
        seen: set[int] = set()
        for line in lines:
            place = re.search(r"(?:used by|for) instance #(\d+)", line)
            if self._is_needed(int(place[1]), seen) if place else "enumeration literal" not in line:
                raise _Refusal(f"is damaged ({_brief(line)})")
        return len(lines)

    def _is_needed(self, number: int, seen: set[int]) -> bool:
        waiting = [self.file.by_id(number)]
        while waiting:
            entity = waiting.pop()
            if entity.id() in seen:
                continue
            seen.add(entity.id())
            # A storey that lists an element which the file lacks may have lost a slab or a wall.
            if any(map(entity.is_a, (*_NEEDED, "IfcRelContainedInSpatialStructure"))):
                return True
            if not entity.is_a("IfcRoot") and not entity.is_a("IfcOwnerHistory"):
                waiting += self.file.get_inverse(entity)
        return False

    def slabs(self) -> dict[str, Any]:
        settings = self._settings(_FINE)
        walls = {self._bearing(wall) for wall in self.file.by_type("IfcWall")}
        columns = {self._bearing(column) for column in self.file.by_type("IfcColumn")}
        return {
            "slabs": [self._record(kind, each, settings) for kind, each in self._elements(_SLABS)],
            "faults": self.faults,
            "loose": [each.GlobalId for each in self.file.by_type("IfcOpeningElement") if not each.VoidsElements],
            "flagged": {kind for kind, flags in (("IfcWall", walls), ("IfcColumn", columns)) if True in flags},
            "on_a_map": self.file.schema != "IFC2X3" and bool(self.file.by_type("IfcMapConversion")),
            "unread": count if (count := len(self.file.by_type(_MEMBERS[-1]))) > _MOST_PROXIES else 0,
        }

    def members(self, low: float, high: float) -> list[dict[str, Any]]:
        kinds = _MEMBERS[:-1] if len(self.file.by_type(_MEMBERS[-1])) > _MOST_PROXIES else _MEMBERS
        elements, exact = list(self._elements(kinds)), self._settings(_COARSE)
        rough = self._rough([element for _, element in elements if _body_of(element)], low, high)
        found = []
        for kind, element in elements:
            # One that could not be built roughly is tried again, so that its fault is reported.
            mesh = rough.get(element.id())
            if element.id() not in rough or mesh is not None:
                found.append(self._record(kind, element, exact, None if kind in _MEMBERS[:3] else mesh))
        return found

    def _rough(self, elements: list[Any], low: float, high: float) -> dict[int, np.ndarray | None]:
        """Quickly, with no openings. None stands for an element that is wholly above or below."""
        settings, found = self.library.geom.settings(), dict[int, np.ndarray | None]()
        settings.set("disable-opening-subtractions", True)
        settings.set("mesher-linear-deflection", 0.02)
        settings.set("no-normals", True)
        if not elements:
            return found
        shapes = self.library.geom.iterator(settings, self.file, include=elements, geometry_library=_QUICK_KERNEL)
        more = shapes.initialize()
        while more:
            shape = shapes.get()
            placing = np.reshape(shape.transformation.matrix, (4, 4))
            if len(mesh := _triangles(shape) @ placing[:3, :3] + placing[3, :3]):
                if mesh[..., 2].max() > low and mesh[..., 2].min() < high:
                    found[shape.id] = mesh
                found.setdefault(shape.id, None)
            _PROGRESS.touch()
            more = shapes.next()
        return found

    def _elements(self, kinds: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
        """One that is only the sum of other elements, as a roof is of its slabs, is left to them."""
        for kind in kinds:
            for element in self.file.by_type(kind):
                parts = self._parts(element)
                if not parts or self._bodies(element):
                    yield kind, element

    def _parts(self, element: Any) -> list[Any]:
        return [part for relation in element.IsDecomposedBy for part in relation.RelatedObjects]

    def _bodies(self, element: Any) -> list[Any]:
        """The element, or else the layers that it was exported as."""
        if _body_of(element):
            return [element]
        return [part for part in self._parts(element) if part.is_a("IfcBuildingElementPart") and _body_of(part)]

    def _settings(self, turn: float) -> Any:
        settings = self.library.geom.settings()
        settings.set("use-world-coords", True)
        settings.set("mesher-angular-deflection", turn)
        settings.set("no-normals", True)
        return settings

    def _mesh(self, element: Any, settings: Any) -> np.ndarray:
        """Triangles (n, 3, 3). A part or an opening that fails is only logged, and the rest is given."""
        self.library.get_log()
        shape = self.library.geom.create_shape(settings, element, _body_of(element))
        errors = [line for line in self.library.get_log().splitlines() if line.lower().startswith("[error")]
        # Colours are of no account.
        if errors := [line for line in errors if not re.search("material|style", line, re.I)]:
            raise RuntimeError(errors[0])
        corners = _triangles(shape)
        if not len(corners) or not np.all(np.abs(corners) < 1e9):
            raise RuntimeError("it has no faces")
        return corners

    def _record(self, kind: str, element: Any, settings: Any, mesh: np.ndarray | None = None) -> dict[str, Any]:
        _PROGRESS.touch()
        own_type = self.util.get_type(element)
        whole = self.util.get_aggregate(element)
        record = {
            "kind": kind,
            "guid": str(element.GlobalId),
            "name": element.Name or "",
            "words": " ".join(filter(None, [element.Name, element.ObjectType, own_type and own_type.Name])),
            "role": "LANDING" if whole and whole.is_a("IfcStair") else _predefined(element, own_type),
            "bearing": self._bearing(element),
        }
        record |= self._storey(element) | self._materials(element)
        if not record["materials"] and whole and whole.is_a("IfcRoof"):
            record |= self._materials(whole)
        try:
            bodies = self._bodies(element)
            record["solids"] = [self._mesh(body, settings) for body in bodies] if mesh is None else [mesh]
            if bodies and bodies != [element]:
                record["parts"] = [" ".join(self._materials(body)["materials"]) or body.Name or "" for body in bodies]
            record["fault"] = "" if bodies else "it has no body"
        except RuntimeError as error:
            record["fault"] = _brief(str(error))
        return record

    def _bearing(self, element: Any) -> bool | None:
        for name, properties in self.util.get_psets(element).items():
            if str(name).endswith("Common") and (value := properties.get("LoadBearing")) is not None:
                return {"true": True, "false": False}.get(str(value).lower())
        return None

    def _storey(self, element: Any) -> dict[str, Any]:
        first = place = self.util.get_container(element)
        for _ in range(10):
            if place is None or place.is_a("IfcBuildingStorey"):
                break
            place = self.util.get_aggregate(place)
        if place is None:
            return {"storey": (first.id(), first.Name or "") if first else (0, ""), "elevation": None}
        height = place.Elevation
        if place.ObjectPlacement and place.ObjectPlacement.is_a("IfcLocalPlacement"):
            height = self.library.util.placement.get_local_placement(place.ObjectPlacement)[2, 3]
        elevation = None if height is None else float(height) * self.scale
        return {"storey": (place.id(), place.Name or place.LongName or ""), "elevation": elevation}

    def _materials(self, element: Any) -> dict[str, Any]:
        given = self.util.get_material(element)
        if given is None:
            return {"materials": []}
        names = [each.Name or "" for each in self.util.get_materials(element) if each]
        is_used = given.is_a("IfcMaterialLayerSetUsage")
        layers, rises = [], None
        if is_used or given.is_a("IfcMaterialLayerSet"):
            for layer in (given.ForLayerSet if is_used else given).MaterialLayers:
                layers.append(_layer(layer, (layer.LayerThickness or 0.0) * self.scale))
        elif given.is_a("IfcMaterialConstituentSet"):
            layers = self._constituents(element, given.MaterialConstituents or ())
        if is_used and element.ObjectPlacement and element.ObjectPlacement.is_a("IfcLocalPlacement"):
            up = self.library.util.placement.get_local_placement(element.ObjectPlacement)[2, 2]
            rises = bool((up > 0) == (given.DirectionSense == "POSITIVE"))
        return {"materials": names, "layers": layers, "rises": rises}

    def _constituents(self, element: Any, constituents: Any) -> list[tuple[str, float, bool]]:
        """The Reference View has no layers. Their widths are among the element's quantities."""
        sets = [r.RelatingPropertyDefinition for r in element.IsDefinedBy if r.is_a("IfcRelDefinesByProperties")]
        widths = {
            quantity.Name: part.LengthValue * self.scale
            for each in sets
            for quantity in getattr(each, "Quantities", ())
            for part in getattr(quantity, "HasQuantities", ())
            if part.is_a("IfcQuantityLength")
        }
        known = all(each.Name in widths for each in constituents)
        return [_layer(each, widths[each.Name]) for each in constituents] if known else []


def _triangles(shape: Any) -> np.ndarray:
    return np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3)).astype(int)]


def _layer(layer: Any, thickness: float) -> tuple[str, float, bool]:
    name = (layer.Material and layer.Material.Name) or getattr(layer, "Name", None) or "air"
    return name, thickness, str(getattr(layer, "Category", "")).lower() == "loadbearing"


def _body_of(element: Any) -> Any:
    shapes = element.Representation.Representations if element.Representation else ()
    return next((each for name in _SOLID_BODIES for each in shapes if each.RepresentationIdentifier == name), None)


def _predefined(*definitions: Any) -> str:
    roles = [getattr(each, "PredefinedType", None) for each in definitions]
    return next((role for role in roles if role not in (None, "NOTDEFINED", "USERDEFINED")), "")

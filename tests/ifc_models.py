"""Building models for the tests. Sizes are given in metres, and written in the model's own unit."""

import math
from importlib import import_module

import numpy as np
import pytest

ifcopenshell = pytest.importorskip("ifcopenshell")
run = import_module("ifcopenshell.api").run
UNITS = {"m": 1.0, "mm": 0.001, "ft": 0.3048}


def rectangle(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def square(x, y, side=0.4):
    return rectangle(x - side / 2, y - side / 2, x + side / 2, y + side / 2)


class Building:
    def __init__(self, schema="IFC4", unit="m", angle=0.0, shift=(0.0, 0.0)):
        self.file = file = run("project.create_file", version=schema)
        self.unit = UNITS[unit]
        if schema == "IFC2X3":
            person, firm = run("owner.add_person", file), run("owner.add_organisation", file)
            run("owner.add_person_and_organisation", file, person=person, organisation=firm)
            run("owner.add_application", file)
        self.project = self.entity("IfcProject", "Test")
        if unit == "ft":
            length = run("unit.add_conversion_based_unit", file, name="foot")
        else:
            length = run("unit.add_si_unit", file, unit_type="LENGTHUNIT", prefix="MILLI" if unit == "mm" else None)
        run("unit.assign_unit", file, units=[length])
        model = run("context.add_context", file, context_type="Model")
        keys = {"context_type": "Model", "context_identifier": "Body", "target_view": "MODEL_VIEW", "parent": model}
        self.body = run("context.add_context", file, **keys)
        turned = file.createIfcDirection((math.cos(math.radians(angle)), math.sin(math.radians(angle)), 0.0))
        self.origin = file.createIfcLocalPlacement(None, self.axes(*shift, 0, turned))

    def entity(self, kind, name=None, role=None):
        return run("root.create_entity", self.file, ifc_class=kind, name=name, predefined_type=role)

    def point(self, *xyz):
        return self.file.createIfcCartesianPoint([float(each) / self.unit for each in xyz])

    def axes(self, x=0, y=0, z=0, along=None):
        return self.file.createIfcAxis2Placement3D(self.point(x, y, z), self.up() if along else None, along)

    def up(self):
        return self.file.createIfcDirection((0.0, 0.0, 1.0))

    def storey(self, name, height):
        self.level = self.entity("IfcBuildingStorey", name)
        run("aggregate.assign_object", self.file, products=[self.level], relating_object=self.project)
        self.level.ObjectPlacement = self.file.createIfcLocalPlacement(self.origin, self.axes(z=height))

    def prism(self, plan, low, high):
        """A plan of three numbers is a circle."""
        file = self.file
        if isinstance(plan[0], tuple):
            points = [self.point(*xy) for xy in plan]
            profile = file.createIfcArbitraryClosedProfileDef("AREA", None, file.createIfcPolyline(points + points[:1]))
        else:
            centre = file.createIfcAxis2Placement2D(self.point(*plan[:2]))
            profile = file.createIfcCircleProfileDef("AREA", None, centre, plan[2] / self.unit)
        return file.createIfcExtrudedAreaSolid(profile, self.axes(z=low), self.up(), (high - low) / self.unit)

    def block(self, plan, lows, highs, as_mesh=False):
        """Six faces, from the heights of four corners. Every other triangle of a mesh faces inwards."""
        file = self.file
        corners = [(*xy, z) for heights in (lows, highs) for xy, z in zip(plan, heights, strict=True)]
        faces = [(3, 2, 1, 0), (4, 5, 6, 7), *((n, (n + 1) % 4, (n + 1) % 4 + 4, n + 4) for n in range(4))]
        if as_mesh:
            points = file.createIfcCartesianPointList3D((np.array(corners) / self.unit).tolist())
            triangles = [each for a, b, c, d in faces for each in ((a + 1, b + 1, c + 1), (a + 1, d + 1, c + 1))]
            return file.createIfcTriangulatedFaceSet(points, CoordIndex=triangles)
        points = [self.point(*xyz) for xyz in corners]
        loops = [file.createIfcPolyLoop([points[n] for n in face]) for face in faces]
        shell = [file.createIfcFace([file.createIfcFaceOuterBound(loop, True)]) for loop in loops]
        return file.createIfcFacetedBrep(file.createIfcClosedShell(shell))

    def mapped(self, item, x, y):
        shape = self.file.createIfcShapeRepresentation(self.body, "Body", "SweptSolid", [item])
        move = self.file.createIfcCartesianTransformationOperator3D(LocalOrigin=self.point(x, y, 0))
        return self.file.createIfcMappedItem(self.file.createIfcRepresentationMap(self.axes(), shape), move)

    def shaped(self, element, items):
        element.ObjectPlacement = self.file.createIfcLocalPlacement(self.origin, self.axes())
        shape = self.file.createIfcShapeRepresentation(self.body, "Body", "SweptSolid", items)
        element.Representation = self.file.createIfcProductDefinitionShape(Representations=[shape])
        return element

    def add(self, kind, *body, material="Concrete", bearing=None, name=None, role=None):
        """The body is a plan with two heights, or items. Layers are listed from the bottom."""
        file, element = self.file, self.entity(f"Ifc{kind}", name, role)
        run("spatial.assign_container", file, products=[element], relating_structure=self.level)
        if body:
            self.shaped(element, [self.prism(*body)] if isinstance(body[0], list) else list(body))
        if isinstance(material, str):
            run("material.assign_material", file, products=[element], material=file.createIfcMaterial(material))
        elif material:
            layers = [file.createIfcMaterialLayer(file.createIfcMaterial(n), t / self.unit) for n, t in material]
            used = file.createIfcMaterialLayerSetUsage(file.createIfcMaterialLayerSet(layers), "AXIS3", "POSITIVE", 0.0)
            link = self.entity("IfcRelAssociatesMaterial")
            link.RelatedObjects, link.RelatingMaterial = [element], used
        if bearing is not None:
            properties = run("pset.add_pset", file, product=element, name=f"Pset_{kind}Common")
            run("pset.edit_pset", file, pset=properties, properties={"LoadBearing": bearing})
        return element

    def cut(self, element, *body):
        opening = self.shaped(self.entity("IfcOpeningElement"), [self.prism(*body)])
        link = self.entity("IfcRelVoidsElement")
        link.RelatingBuildingElement, link.RelatedOpeningElement = element, opening
        return opening

    def save(self, path):
        self.file.write(str(path))
        return path

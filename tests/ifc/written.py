"""What the tests of the writers share."""

from functools import cache

import ifcopenshell.util.element
import ifcopenshell.validate
import pytest

from bimscrew.catalogue.library import load_catalogue
from bimscrew.catalogue.product import Product, Statement
from bimscrew.ifc.reading import read_building
from bimscrew.ifc.saving import copy_of
from bimscrew.project import Project

SCHEMAS_AND_UNITS = [("IFC2X3", "m"), ("IFC4", "mm"), ("IFC4X3", "foot")]
needs_listed_sets = pytest.mark.skipif(
    ifcopenshell.version.startswith("0.8.1"), reason="this ifcopenshell drops what an IfcPropertySetDefinitionSet holds"
)
catalogue = cache(load_catalogue)


def product(name):
    found = catalogue().identify(Statement(name))
    assert isinstance(found, Product), found
    return found


def read_back(file):
    return read_building([copy_of(file)], ["model.ifc"], Project(), catalogue())


def lines(file):
    return {entity.id(): str(entity) for entity in file}


def schema_errors(file):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log, express_rules=True)
    return [statement["message"] for statement in log.statements]


def orphans(file):
    """Entities that nothing refers to, apart from the relationships, which need no such reference."""
    return [str(each) for each in file if not each.is_a("IfcRelationship") and not file.get_total_inverses(each)]


def values(element, name):
    """An element's property set, with its type's values under its own; None if it has none."""
    found = ifcopenshell.util.element.get_psets(element).get(name)
    return found and {key: value for key, value in found.items() if key != "id"}

"""The packages' faces, and the contracts that guard them."""

import ast
from collections import defaultdict

import pytest
from grimp import ImportGraph

from import_contracts import Faces, NoCircles
from support import ROOT

FACES = [*(ROOT / "controller").rglob("__init__.py"), *(ROOT / "hardware").rglob("__init__.py")]


def findings(contract, *imports, **options):
    graph = ImportGraph()
    for module in ("box", "box.a", "box.a._one", "box.a._two", "box.b", "box.b._one"):
        graph.add_module(module)
    for importer, imported in imports:
        graph.add_import(importer=importer, imported=imported)
    return contract("test", {"root_packages": ["box"]}, options).check(graph, verbose=False).metadata["findings"]


@pytest.mark.parametrize(
    ("importer", "imported", "count"),
    [("box.a._one", "box.a._two", 0), ("box.b._one", "box.a", 0), ("box.b._one", "box.a._one", 1)],
)
def test_reaching_past_a_face_is_found(importer, imported, count):
    assert len(findings(Faces, (importer, imported), public_modules=[])) == count


def test_a_circle_is_found():
    there, back = ("box.a._one", "box.a._two"), ("box.a._two", "box.a._one")
    assert findings(NoCircles, there) == []
    assert len(findings(NoCircles, there, back)) == 1


def test_every_face_says_what_it_is_for():
    assert [str(it) for it in FACES if not ast.get_docstring(ast.parse(it.read_text()))] == []


def test_no_two_faces_offer_different_classes_of_one_name():
    homes = defaultdict(list)
    for face in FACES:
        tree = ast.parse(face.read_text())
        offered = {it.value for it in ast.walk(tree) if isinstance(it, ast.Constant)}
        for module in face.parent.glob("*.py"):
            for node in ast.parse(module.read_text()).body:
                if isinstance(node, ast.ClassDef) and node.name in offered:
                    homes[node.name].append(face.parent.name)
    assert len(homes) > 100
    assert {name: it for name, it in homes.items() if len(it) > 1} == {}

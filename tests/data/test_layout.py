"""Imports point one way, those inside functions included."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import crr_core

ROOT = Path(crr_core.__file__).parent
# A module of crr_core.data may import its own layer and the earlier ones.
LAYERS = (
    {"account", "limits", "reading", "source", "vocabulary"},
    {"formats"},
    {"values"},
    {"matching.fields", "matching.lexicon", "matching.words"},
    {"shapes"},
    {"examples"},
    {"assemble", "capture", "checks", "packed", "profiles", "standing", "tally"},
    {"replicates"},
    {"matching"},
    {"load", "offers", "suggestions", "unknowns"},
)
SHARED = {"arrays", "errors", "messages", "notices"}


def imported(path, modules):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for each in node.names:
                inner = f"{node.module}.{each.name}"
                yield inner if inner in modules else node.module


def import_graph():
    modules = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in ROOT.rglob("*.py")
    }
    return {name: set(imported(path, modules)) & set(modules) for name, path in modules.items()}


def test_no_import_leads_back_to_its_module():
    graph = import_graph()
    assert "crr_core.data.capture" in graph["crr_core.data.load"]
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_the_reader_imports_only_its_earlier_layers():
    layer = {f"data.{name}": at for at, names in enumerate(LAYERS) for name in names}

    def rank(module):
        parts = module.split(".")[1:]
        own = layer.get(".".join(parts), layer.get(".".join(parts[:2]), len(LAYERS)))
        return -1 if SHARED & set(parts[:1]) else own

    graph = {name: to for name, to in import_graph().items() if name.startswith("crr_core.data.")}
    assert [name for name in graph if rank(name) == len(LAYERS)] == [], "give each a layer"
    assert [(name, to) for name in graph for to in graph[name] if rank(to) > rank(name)] == []

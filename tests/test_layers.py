"""Data goes one way, and so do imports."""

import ast

import pytest
from studies import ROOT

import relmodels

BASE = {"errors", "units", "storage", "result_tables", "shipped_files", "__version__"}
MAY_IMPORT = {
    "models": {"errors"},
    "inputs": BASE | {"models"},
    "stages": BASE | {"models", "inputs"},
    "report": BASE,
}
PUBLIC = """ConvergenceError Exponential Gamma InputError Lifetime Lognormal ModelError Normal RelmodelsError
Weibull analyse check consecutive k_out_of_n load_sharing mixture parallel series standby"""


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_follow_the_layers(layer):
    imported = set()
    for path in (ROOT / "relmodels" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {
                    f"{getattr(node, 'module', '')}.{a.name}".strip(".") for a in node.names
                }
    own = {name.split(".")[1] for name in imported if name.startswith("relmodels.")}
    assert own <= MAY_IMPORT[layer] | {layer}
    assert not any(name.startswith("snakemake") for name in imported)


# Each room of the mathematics may use those before it.
ROOMS = "numerics lifetimes standby structure operation plant figures estimation uncertainty decisions reserves"


@pytest.mark.parametrize("room", ROOMS.split())
def test_the_rooms_of_the_mathematics_build_on_each_other(room):
    paths = [
        *(ROOT / "relmodels/models").glob(f"{room}.py"),
        *(ROOT / "relmodels/models" / room).rglob("*.py"),
    ]
    at_top = [node for path in paths for node in ast.parse(path.read_text()).body]
    names = [
        f"{n.module}.{a.name}" for n in at_top if isinstance(n, ast.ImportFrom) for a in n.names
    ]
    used = {name.split(".")[2] for name in names if name.startswith("relmodels.models.")}
    assert paths and used <= {*ROOMS.split()[: ROOMS.split().index(room) + 1]}


def test_the_public_names_stay():
    assert set(PUBLIC.split()) <= set(relmodels.__all__)
    assert all(callable(getattr(relmodels, name)) for name in relmodels.__all__)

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


def test_the_public_names_stay():
    assert set(PUBLIC.split()) <= set(relmodels.__all__)
    assert all(callable(getattr(relmodels, name)) for name in relmodels.__all__)

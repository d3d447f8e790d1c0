"""The report decides by codes and typed fields. Rewording a sentence must change nothing else."""

import ast
import re

import pytest
from studies import ROOT

MARKUP = re.compile(r"[<>=]|/\*|font-|^logo\.$")  # The report may search SVG, CSS and file names.
SEARCHING_METHODS = {
    "startswith",
    "endswith",
    "removeprefix",
    "removesuffix",
    "contains",
    "find",
    "index",
    "count",
    "replace",
    "split",
    "partition",
    "search",
    "match",
    "fullmatch",
    "sub",
}


def is_prose(text):
    """A code is one word in small letters. Prose has a capital, or a space beside a word."""
    return bool(re.search(r"[A-Z][a-z]|[a-z]{2} | [a-z]{2}", text))


def has_a_word(text):
    return bool(re.search(r"[A-Za-z]{2}", text))


def texts_in(node, constants):
    """The texts that an expression spells out, itself or by the names of constants."""
    match node:
        case ast.Constant(str(text)):
            return [text]
        case ast.Name(name) | ast.Attribute(attr=name):
            return constants.get(name, [])
        case ast.Tuple(parts) | ast.List(parts) | ast.Set(parts) | ast.JoinedStr(parts):
            return [text for part in parts for text in texts_in(part, constants)]
        case ast.Dict(keys):
            return [text for key in keys for text in texts_in(key, constants)]
        case ast.FormattedValue(inner) | ast.Call(ast.Name(), [inner]):
            return texts_in(inner, constants)
    return []


def constants_of(tree):
    return {
        target.id: texts_in(node.value, {})
        for node in tree.body
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name)
    }


def words_tested_by(node, constants):
    match node:
        case ast.Compare(left, _, others):
            sides = [left, *others]
            return [text for side in sides for text in texts_in(side, constants) if is_prose(text)]
        case ast.Dict() | ast.MatchValue():
            spelled = texts_in(getattr(node, "value", node), constants)
            return list(filter(is_prose, spelled))
        case ast.Call(ast.Attribute(attr=method), [sought, *_]) if method in SEARCHING_METHODS:
            return list(filter(has_a_word, texts_in(sought, constants)))
    return []


def words_tested_in(tree, constants):
    texts = [text for node in ast.walk(tree) for text in words_tested_by(node, constants)]
    return [text for text in texts if not MARKUP.search(text)]


@pytest.mark.parametrize(
    "source",
    [
        'reasons.str.contains("it only slows")',
        '"only slows" not in row["reason"]',
        'name != "Weak point"',
        'span.startswith("about")',
        'text.removeprefix("buy ")',
        '{"What to buy": "the upgrades"}.get(name)',
        'FAR = Far("far beyond")\ntext in (DASH, FAR)',
        're.search("slows", text)',
    ],
)
def test_the_guard_sees_a_test_of_words(source):
    tree = ast.parse(source)
    assert words_tested_in(tree, constants_of(tree))


def test_the_report_looks_for_no_words():
    folder = ROOT / "relmodels/report"
    # The glossary's keys are the terms that it prints, and a term that it lacks is an error.
    paths = [path for path in sorted(folder.rglob("*.py")) if path.name != "glossary.py"]
    trees = {path: ast.parse(path.read_text()) for path in paths}
    public = {
        name: texts
        for tree in trees.values()
        for name, texts in constants_of(tree).items()
        if not name.startswith("_")
    }
    found = {
        (path.name, text)
        for path, tree in trees.items()
        for text in words_tested_in(tree, public | constants_of(tree))
    }
    assert sorted(found) == []

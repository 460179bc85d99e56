"""The trusted code stays small enough to read in an afternoon, and stands alone."""

import ast
import io
import sys
import tokenize
from pathlib import Path

from tests.checker.pack import SHARED

ROOT = Path(__file__).parents[2]
TRUSTED = sorted(ROOT.glob("checker/**/*.py")) + [ROOT / f"proofs_format/{name}.py" for name in SHARED]
EXTENSIONS = [path for path in TRUSTED if "extensions" in path.relative_to(ROOT).parts]
EXTENSIONS.remove(ROOT / "checker/extensions/__init__.py")
LAYOUT = (tokenize.COMMENT, tokenize.NL, tokenize.NEWLINE, tokenize.INDENT, tokenize.DEDENT, tokenize.ENDMARKER)


def lines_of_code(source):
    """Lines that are not blank, not only a comment, and not part of a docstring."""
    lines = set()
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type not in LAYOUT:
            lines.update(range(token.start[0], token.end[0] + 1))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            lines.difference_update(range(node.body[0].lineno, node.body[0].end_lineno + 1))
    return len(lines)


def nodes():
    return [node for path in TRUSTED for node in ast.walk(ast.parse(path.read_text()))]


def test_only_code_is_counted():
    assert lines_of_code('"""One\ntwo."""\n\n# note\nx = [\n    1,  # one\n]\n') == 3


def test_the_core_has_at_most_1800_lines():
    assert sum(lines_of_code(path.read_text()) for path in TRUSTED if path not in EXTENSIONS) <= 1800


def test_the_extensions_have_at_most_900_lines():
    assert sum(lines_of_code(path.read_text()) for path in EXTENSIONS) <= 900


def test_the_rules_have_at_most_450_lines():
    assert sum(lines_of_code(path.read_text()) for path in TRUSTED if path.parent.name == "rules") <= 450


def test_only_the_standard_library_is_imported():
    modules = {alias.name for node in nodes() if isinstance(node, ast.Import) for alias in node.names}
    modules |= {node.module for node in nodes() if isinstance(node, ast.ImportFrom)}
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"checker", "proofs_format"}


def test_no_check_is_an_assert():
    assert not [node for node in nodes() if isinstance(node, ast.Assert)]

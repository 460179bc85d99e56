"""Derive Cython's header files from modules written in its pure-Python mode.

Cython makes a call between two modules in C only if a header declares the callee. Writing those by hand would state
every signature twice, so the build splits each compiled module into a header and a body. On the way it replaces
upper-case numeric constants by their values. docs/compiled.md describes the subset of Python that this supports.
"""

from __future__ import annotations

import ast
import copy
import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

C_NAMES = {
    "longlong": "long long",
    "ulonglong": "unsigned long long",
    "uint": "unsigned int",
    "schar": "signed char",
    "uchar": "unsigned char",
}
BUILTIN_TYPES = {"bool": "bint", "float": "double"} | {
    name: name for name in ("list", "dict", "tuple", "set", "str", "bytes", "bytearray")
}
POINTERS = {"Ints": "int", "Longs": "long long", "Doubles": "double", "Bytes": "signed char"}
POINTER_MODULE = "prover.native.pointers"
DECLARING = {"cclass", "cfunc", "ccall", "inline", "final", "exceptval"}

CHECK_BOUNDS = bool(os.environ.get("REFUTE_CHECK_BOUNDS"))
BOUNDS_IMPORT = f"from {POINTER_MODULE} cimport within_bounds"
BOUNDS_TEST = """
from libc.stdlib cimport abort
cdef inline Py_ssize_t within_bounds(Py_ssize_t index, Py_ssize_t capacity) noexcept:
    if not 0 <= index < capacity:
        abort()
    return index"""


@dataclass
class Staged:
    """One module as Cython is to see it."""

    header: list[str] = field(default_factory=lambda: ["cimport cython", *[BOUNDS_IMPORT] * CHECK_BOUNDS])
    body: list[str] = field(default_factory=list)
    imports: set[str] = field(default_factory=set)  # modules whose headers the body reads
    header_imports: set[str] = field(default_factory=set)


def parse_package(root: Path) -> dict[str, ast.Module]:
    """Every module of the prover, by its dotted name."""
    paths = sorted((root / "prover").rglob("*.py"))
    return {".".join(p.relative_to(root).with_suffix("").parts): ast.parse(p.read_bytes(), str(p)) for p in paths}


def is_compiled(module: ast.Module) -> bool:
    """A module asks to be compiled by importing cython."""
    return any(isinstance(node, ast.Import) and node.names[0].name == "cython" for node in module.body)


def _marks(node: ast.stmt) -> set[str]:
    names = [ast.unparse(decorator).partition("(")[0] for decorator in getattr(node, "decorator_list", [])]
    return {name.removeprefix("cython.") for name in names if name.startswith("cython.")}


def _declared(module: ast.Module) -> dict[str, ast.stmt]:
    return {
        node.name: node
        for node in module.body
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and _marks(node) & {"cclass", "cfunc", "ccall"}
    }


def _inherited(node: ast.ClassDef, module: ast.Module, package: dict[str, ast.Module]) -> set[str]:
    """The methods that a class's ancestors declare already."""
    names: set[str] = set()
    while node.bases:
        base = ast.unparse(node.bases[0])
        for statement in module.body:
            if isinstance(statement, ast.ImportFrom) and base in [alias.name for alias in statement.names]:
                module = package[statement.module or ""]
        node = next(each for each in module.body if isinstance(each, ast.ClassDef) and each.name == base)
        names |= {member.name for member in node.body if isinstance(member, ast.FunctionDef)}
    return names


def _constants(module: ast.Module) -> dict[str, int | float]:
    found: dict[str, int | float] = {}
    arithmetic = (ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load)
    for node in module.body:
        if isinstance(node, ast.Assign) and isinstance(name := node.targets[0], ast.Name) and name.id.isupper():
            parts = ast.walk(node.value)
            if all(isinstance(p, arithmetic) or (isinstance(p, ast.Name) and p.id in found) for p in parts):
                value = eval(ast.unparse(node.value), {}, found)
                if type(value) is float or (type(value) is int and abs(value) < 2**63):
                    found[name.id] = value
    return found


class _Simplifier(ast.NodeTransformer):
    """Puts in constants and, on request, bounds checks. Drops docstrings, so that editing one rebuilds nothing."""

    def __init__(self, constants: dict[str, int | float]) -> None:
        self.constants = constants

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if CHECK_BOUNDS and isinstance(node.value, ast.Attribute) and node.value.attr == "data":
            capacity = ast.Attribute(node.value.value, "capacity")
            node.slice = ast.Call(ast.Name("within_bounds"), [node.slice, capacity], [])
        return node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id not in self.constants or not isinstance(node.ctx, ast.Load):
            return node
        value = self.constants[node.id]
        suffix = "LL" if isinstance(value, int) and abs(value) >= 2**31 else ""  # else Cython makes it an object
        return ast.Name(f"({value!r}{suffix})" if value < 0 else f"{value!r}{suffix}")

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.Pass() if isinstance(node.value, ast.Constant) else self.generic_visit(node)


class _Stager:
    def __init__(self, name: str, package: dict[str, ast.Module]) -> None:
        self.package = package
        self.staged = Staged()
        self.module = package[name]
        self.types = {n: n for n, node in _declared(self.module).items() if isinstance(node, ast.ClassDef)}
        self.types |= BUILTIN_TYPES
        self.constants = _constants(self.module)
        self.cimports: dict[str, str] = {}

    def stage(self) -> Staged:
        for node in self.module.body:
            if isinstance(node, ast.ImportFrom) and node.module in self.package:
                self._import(node, node.module)
            elif isinstance(node, ast.Import) and node.names[0].name == "cython":
                self.staged.body.append("cimport cython")
            else:
                self._statement(_Simplifier(self.constants).visit(copy.deepcopy(node)))
        words = set("".join(c if c.isalnum() or c == "_" else " " for c in " ".join(self.staged.header)).split())
        for name, origin in self.cimports.items():
            if name in words:
                self.staged.header.insert(1, f"from {origin} cimport {name}")
                self.staged.header_imports.add(origin)
        return self.staged

    def _import(self, node: ast.ImportFrom, origin: str) -> None:
        declared, constants = _declared(self.package[origin]), _constants(self.package[origin])
        for alias in node.names:
            name = alias.name
            if name in constants:
                self.constants[alias.asname or name] = constants[name]
            elif name in declared or origin == POINTER_MODULE:
                self.cimports[name] = origin
                self.staged.imports.add(origin)
                self.staged.body.append(f"from {origin} cimport {name}")
                if not isinstance(declared.get(name), ast.FunctionDef):
                    self.types[name] = name
            else:
                self.staged.body.append(f"from {origin} import {ast.unparse(alias)}")

    def _statement(self, node: ast.stmt) -> None:
        if isinstance(node, ast.ClassDef) and "cclass" in _marks(node):
            self._class(node)
        elif isinstance(node, ast.FunctionDef):
            self._function(node, "")
        else:
            self.staged.body.append(ast.unparse(node))

    def _class(self, node: ast.ClassDef) -> None:
        bases = f"({ast.unparse(node.bases[0])})" if node.bases else ""
        opening = ["@cython.final"] * ("final" in _marks(node)) + [f"cdef class {node.name}{bases}:"]
        self.staged.header += opening
        self.staged.body += [*self._directives(node, ""), *opening, "    pass"]
        members = len(self.staged.header)
        inherited = _inherited(node, self.module, self.package)
        for member in node.body:
            if isinstance(member, ast.AnnAssign):
                name, kind = ast.unparse(member.target), self._type(member.annotation)
                visibility = "" if name.startswith("_") or kind in POINTERS else "public "
                self.staged.header.append(f"    cdef {visibility}{kind} {name}")
            elif isinstance(member, ast.FunctionDef):
                self._function(member, "    ", overrides=member.name in inherited)
            else:
                self.staged.body.append(textwrap.indent(ast.unparse(member), "    "))
        if len(self.staged.header) == members:
            self.staged.header.append("    pass")

    def _function(self, node: ast.FunctionDef, indent: str, overrides: bool = False) -> None:
        marks = _marks(node)
        if not marks & {"cfunc", "ccall"}:
            self.staged.body.append(textwrap.indent(ast.unparse(node), indent))
            return
        result, failure = self._result(node, marks)
        keyword = "cpdef" if "ccall" in marks else "cdef inline" if "inline" in marks else "cdef"

        def signature(defaults: list[str]) -> str:
            arguments = node.args.args
            padded = [""] * (len(arguments) - len(defaults)) + defaults
            parts = [
                f"{self._type(argument.annotation) if argument.annotation else ''} {argument.arg}{default}".strip()
                for argument, default in zip(arguments, padded, strict=True)
            ]
            return f"{indent}{keyword} {result} {node.name}({', '.join(parts)}){failure}"

        statements = "\n".join(ast.unparse(statement) for statement in node.body)
        definition = [
            *self._directives(node, indent),
            signature(["=" + ast.unparse(default) for default in node.args.defaults]) + ":",
            textwrap.indent(statements, indent + "    "),
        ]
        if keyword == "cdef inline" and not node.name.startswith("_"):
            self.staged.header += definition
        elif overrides or (node.name.startswith("_") and not indent):
            self.staged.body += definition
        else:
            self.staged.header.append(signature(["=*"] * len(node.args.defaults)))
            self.staged.body += definition

    def _result(self, node: ast.FunctionDef, marks: set[str]) -> tuple[str, str]:
        """The C result type, and how the function signals an exception."""
        returns_nothing = node.returns is None or ast.unparse(node.returns) == "None"
        result = "void" if node.returns is None or returns_nothing else self._type(node.returns)
        if "exceptval" in marks:
            return result, " noexcept"
        if returns_nothing and "cfunc" in marks:
            # A status is far cheaper to test than the interpreter's error indicator.
            for statement in ast.walk(node):
                if isinstance(statement, ast.Return):
                    statement.value = ast.Constant(0)
            return "int", " except -1"
        return result, " except -1" if result == "bint" else ""

    def _directives(self, node: ast.ClassDef | ast.FunctionDef, indent: str) -> list[str]:
        texts = [ast.unparse(decorator) for decorator in node.decorator_list]
        return [f"{indent}@{t}" for t in texts if t.partition("(")[0].removeprefix("cython.") not in DECLARING]

    def _type(self, annotation: ast.expr) -> str:
        text = ast.unparse(annotation)
        if isinstance(annotation, ast.BinOp) and ast.unparse(annotation.right) == "None":
            kind = self._type(annotation.left)
            return kind if kind == ast.unparse(annotation.left).partition("[")[0] else "object"
        if isinstance(annotation, ast.Subscript):
            return self._type(annotation.value)
        if text.startswith("cython."):
            name = text.removeprefix("cython.")
            return C_NAMES.get(name, name)
        return self.types.get(text, "object")


def stage_package(root: Path) -> dict[str, Staged]:
    """The staged form of every compiled module. The pointer types get a header and no body."""
    package = parse_package(root)
    staged = {name: _Stager(name, package).stage() for name, module in package.items() if is_compiled(module)}
    staged[POINTER_MODULE] = Staged(header=[f"ctypedef {item}* {name}" for name, item in POINTERS.items()])
    staged[POINTER_MODULE].header += [BOUNDS_TEST] * CHECK_BOUNDS
    return staged

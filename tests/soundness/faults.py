"""Mutation testing: `python -m tests.soundness.faults [FILE...] [-- TESTS...]` plants small faults in the checker.

Each fault must make a test fail, or stand in equivalent.txt with the reason why none can. The tests are those of
tests/checker, unless pytest's arguments follow `--`. They are collected once. A forked process takes one fault and runs
the tests that reach its line: first those that caught the latest faults, and then the quickest.
"""

import ast
import copy
import gc
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from multiprocessing.sharedctypes import RawValue
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol

ROOT = Path(__file__).resolve().parents[2]
EQUIVALENT = Path(__file__).with_name("equivalent.txt")
FORGOTTEN = 30  # faults, after which a catch says nothing of the next
OTHER_OPERATORS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
}


def replacements(node):
    """What a slip of the pen could make of a node."""

    def changed(**fields):
        return type(node)(**{**dict(ast.iter_fields(node)), **fields})

    match node:
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                for other in OTHER_OPERATORS[type(operator)]:
                    yield changed(ops=[*operators[:index], other(), *operators[index + 1 :]])
        case ast.BinOp(op=operator) | ast.AugAssign(op=operator):
            yield from (changed(op=other()) for other in OTHER_OPERATORS.get(type(operator), []))
        case ast.BoolOp(values=values):
            for index in range(len(values)):
                rest = values[:index] + values[index + 1 :]
                yield changed(values=rest) if len(rest) > 1 else rest[0]
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Raise() | ast.Delete() | ast.Break() | ast.Continue() | ast.Expr(value=ast.Call()):
            yield ast.Pass()


def places(node):
    """Each node that runs, with the means to replace it."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "pattern", "defaults", "decorator_list"):
            continue
        children = value if isinstance(value, list) else [value]
        for index, child in enumerate(children):
            if isinstance(child, ast.AST):
                yield child, (value, index) if isinstance(value, list) else (vars(node), field)
                yield from places(child)


def code_objects(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_objects(constant)


def faults(path):
    """The description and the line of each fault inside a function, and the module's tree, which has it for now."""
    source = path.read_text()
    tree = ast.parse(source)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda)]
    for node, (holder, key) in {id(place[0]): place for each in functions for place in places(each)}.values():
        for replacement in replacements(node):
            holder[key] = ast.fix_missing_locations(ast.copy_location(copy.copy(replacement), node))
            line = source.splitlines()[node.lineno - 1].strip()
            change = f"{ast.unparse(node)[:40]} => {ast.unparse(replacement)[:60]}"
            yield f"{path.name}: {line[:50]} @ {change}", node.lineno, tree
        holder[key] = node


class Planter:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, paths, excused):
        self.paths = paths
        self.excused = excused
        self.reaching = defaultdict(dict)  # the tests, by file and line
        self.seconds = {}
        self.catches = {}  # by test: the number of the latest fault that it caught
        self.planted = []
        self.survivors = Counter()

    def pytest_runtestloop(self, session):
        items = [item for item in session.items if item.path.name != "test_size.py"]
        for item in items:
            self.trace(item)
        functions = [each for each in gc.get_objects() if isinstance(each, FunctionType)]
        gc.freeze()
        for path in self.paths:
            own = [function for function in functions if function.__code__.co_filename == str(path)]
            tests = dict.fromkeys(
                item for (name, _), each in self.reaching.items() if name == str(path) for item in each
            )
            if not self.survives(own, compile(path.read_text(), str(path), "exec"), [*tests]):
                pytest.exit(f"{path.name} fails when it is planted unchanged; are two lambdas on one line?")
            # Two faults on one line can have one description, which then excuses as many as the times it is listed.
            unexcused = Counter(description for description, _, _ in faults(path)) - self.excused
            for description, line, tree in faults(path):
                self.planted.append(description)
                reaching = sorted(self.reaching[str(path), line] or tests, key=self.promise)
                if description in unexcused and self.survives(own, compile(tree, path, "exec"), reaching):
                    self.survivors[description] += 1
                    if self.survivors[description] > self.excused[description]:
                        print(description, flush=True)
        return True

    def promise(self, item):
        """Small for a test that is likely to fail soon: its time, scaled by the age of its latest catch."""
        return self.seconds[item] * min(len(self.planted) - self.catches.get(item, -FORGOTTEN), FORGOTTEN) ** 2

    def trace(self, item):
        names = set(map(str, self.paths))

        def follow(frame, event, argument):
            if frame.f_code.co_filename not in names:
                return None
            self.reaching[frame.f_code.co_filename, frame.f_lineno][item] = None
            return follow

        start = time.process_time()
        clear_caches()
        sys.settrace(follow)
        passed = passes(item)
        sys.settrace(None)
        self.seconds[item] = time.process_time() - start
        if not passed:
            pytest.exit(f"{item.nodeid} fails without any fault")

    def survives(self, functions, module, items):
        latest = RawValue("i", 0)
        if child := os.fork():
            if has_failed := os.waitpid(child, 0)[1] != 0:
                self.catches[items[latest.value]] = len(self.planted)
            return not has_failed
        try:
            resource.setrlimit(resource.RLIMIT_AS, (1 << 31, 1 << 31))
            signal.setitimer(signal.ITIMER_PROF, 2 + sum(map(self.seconds.get, items)))
            codes = {(code.co_qualname, code.co_firstlineno): code for code in code_objects(module)}
            for function in functions:
                code = codes[function.__code__.co_qualname, function.__code__.co_firstlineno]
                if code.co_freevars == function.__code__.co_freevars:
                    function.__code__ = code
            clear_caches()
            for latest.value, item in enumerate(items):
                if not passes(item):
                    os._exit(1)
            os._exit(0)
        finally:
            os._exit(1)


def clear_caches():
    sys.modules["checker.operators"].result_sort.cache_clear()
    if words := sys.modules.get("checker.extensions.bit_vectors.operators"):
        words.signature.cache_clear()
        words.parse.cache_clear()


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def main():
    arguments = [*sys.argv[1:], "--"]
    files, tests = arguments[: arguments.index("--")], arguments[arguments.index("--") + 1 : -1]
    paths = [Path(name).resolve() for name in files] or sorted(ROOT.glob("checker/**/*.py"))
    excused = Counter(EQUIVALENT.read_text().splitlines())
    planter = Planter(paths, excused)
    options = ["-q", "-s", "--tb=no", "-p", "no:cacheprovider"]
    if pytest.main([*(tests or [str(ROOT / "tests/checker")]), *options], plugins=[planter]):
        return 2
    equivalent, unexplained = (Counter(planter.planted) & excused).total(), (planter.survivors - excused).total()
    print(f"{len(planter.planted)} faults, {equivalent} listed as equivalent, {unexplained} unexplained")
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())

"""Compile the hot modules: setuptools' `build_ext` step, and `python -m prover.native.build` to do it in a checkout.

Compiled modules call each other in C, so either all are built or none is. Finished modules are cached under a digest
of everything that went into them, in `build/cache` or the folder that REFUTE_BUILD_CACHE names.
"""

from __future__ import annotations

import compileall
import gc
import hashlib
import os
import re
import shutil
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from threading import Lock

from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

ROOT = Path(__file__).resolve().parents[2]
if str(ROOT) not in sys.path:  # setuptools loads this file by its path
    sys.path.insert(0, str(ROOT))

from prover.native.parse_tables import SUFFIX, stored_table  # noqa: E402
from prover.native.staging import Staged, stage_package  # noqa: E402

DIRECTIVES = "language_level=3,binding=False,auto_pickle=False,emit_code_comments=False"
# Contracted floating point would let the heuristics of the two builds drift apart.
UNIX_FLAGS = ["-O2", "-g0", "-w", "-ffp-contract=off", "-fwrapv", "-DCYTHON_CLINE_IN_TRACEBACK=0"]
TRANSLATING = Lock()  # Cython is not thread-safe; the C compiler, which takes most of the time, runs in parallel
# Most of a generated module is glue: its initialisation, the parsing of Python arguments, and the reporting of errors.
# Leaving that unoptimised saves GCC a third of its time.
GLUE = re.compile(
    r"^static (?!CYTHON_INLINE)(?=[\w *]*?\b(?:__pyx_(?:pw|[gs]etprop|tp_traverse|tp_clear|pymod|m)_|__Pyx_(?:modinit"
    r"|Init|CreateCode|AddTraceback|ParseKeyword|MatchKeyword|Raise|Reject|_?Import|Export|NonPyLong|GetBuiltin|Setup"
    r"|(?:Merge|Get|Set)Vtable|PyType_Ready|validate|check_|copy_spec|Decompress|ArgTypeError))\w*\()",
    re.MULTILINE,
)
UNOPTIMISED = """#if defined(__GNUC__) && !defined(__clang__)
#define REFUTE_GLUE __attribute__((optimize("O0", "wrapv")))
#else
#define REFUTE_GLUE
#endif
"""


def digest(name: str, staged: dict[str, Staged]) -> str:
    """Identifies the source of one compiled module together with the headers that it reads."""
    headers, pending = {name}, list(staged[name].imports)
    while pending:
        if (other := pending.pop()) not in headers:
            headers.add(other)
            pending += staged[other].header_imports
    lines = [name, *staged[name].body, *(line for other in sorted(headers) for line in staged[other].header)]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:24]


class Build(build_ext):
    """Finds the modules that import cython, and builds them in parallel."""

    def finalize_options(self) -> None:
        self.staged = stage_package(ROOT)
        names = [name for name, module in self.staged.items() if module.body]
        names.sort(key=lambda name: -sum(map(len, self.staged[name].body)))
        self.distribution.ext_modules = [Extension(name, [], optional=True) for name in names]
        super().finalize_options()

    def build_extensions(self) -> None:
        with tempfile.TemporaryDirectory(prefix="refute-build-") as folder:
            self.stage = Path(folder)
            if not self._has_compiler():
                print("warning: no working C compiler; Refute will run interpreted, and much slower", file=sys.stderr)
                return
            self._write_stage()
            jobs = int(os.environ.get("REFUTE_BUILD_JOBS", (os.cpu_count() or 1) + 1))  # one may be waiting for Cython
            gc.set_threshold(200_000)  # Cython makes many objects, and little garbage
            with ThreadPoolExecutor(jobs) as pool:
                built = list(pool.map(self._cached, [extension.name for extension in self.extensions]))
        for extension, library in zip(self.extensions, built, strict=True):
            target = Path(self.get_ext_fullpath(extension.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # a running process may have it mapped
            shutil.copy(library, target)

    def run(self) -> None:
        super().run()
        store_parse_tables(ROOT if self.inplace else Path(self.build_lib))
        if self.inplace:
            compile_bytecode()

    def _has_compiler(self) -> bool:
        probe = self.stage / "probe.c"
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=str(self.stage))
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
        return True

    def _write_stage(self) -> None:
        for name, module in self.staged.items():
            path = self.stage.joinpath(*name.split("."))
            path.parent.mkdir(parents=True, exist_ok=True)
            for package in path.relative_to(self.stage).parents[:-1]:
                (self.stage / package / "__init__.py").touch()
            path.with_suffix(".pxd").write_text("\n".join(module.header) + "\n", "utf-8")
            body = [*module.body, f"__digest__ = {digest(name, self.staged)!r}\n"]
            path.with_suffix(".pyx").write_text("\n".join(body), "utf-8")

    def _cached(self, name: str) -> Path:
        # A module without vectors spends its time inside the interpreter, and gains nothing from the slower -O2.
        effort = [] if any(other.startswith("prover.native") for other in self.staged[name].imports) else ["-O1"]
        flags = UNIX_FLAGS + effort if self.compiler.compiler_type == "unix" else []
        flags += os.environ.get("CFLAGS", "").split()
        tools = hashlib.sha256(repr((flags, DIRECTIVES, version("cython"), sys.version)).encode()).hexdigest()[:8]
        cache = Path(os.environ.get("REFUTE_BUILD_CACHE", ROOT / "build" / "cache"))
        library = cache / f"{name}-{digest(name, self.staged)}-{tools}{sysconfig.get_config_var('EXT_SUFFIX')}"
        if not library.exists():
            cache.mkdir(parents=True, exist_ok=True)
            partial = library.with_suffix(f".{os.getpid()}")
            self._compile(name, flags, partial)
            partial.replace(library)
        return library

    def _compile(self, name: str, flags: list[str], library: Path) -> None:
        print(f"compiling {name}", flush=True)
        source = self.stage.joinpath(*name.split(".")).with_suffix(".pyx")
        with TRANSLATING:
            _translate(source, name, self.stage)
        translated = source.with_suffix(".c")
        translated.write_text(UNOPTIMISED + GLUE.sub("static REFUTE_GLUE ", translated.read_text("utf-8")), "utf-8")
        objects = self.compiler.compile([str(translated)], output_dir=str(self.stage), extra_postargs=flags)
        self.compiler.link_shared_object(objects, str(library), export_symbols=[f"PyInit_{source.stem}"])


def _translate(source: Path, name: str, stage: Path) -> None:
    """In this process, since loading Cython takes longer than translating a module."""
    compiler, options = import_module("Cython.Compiler.Main"), import_module("Cython.Compiler.Options")
    directives = options.parse_directive_list(DIRECTIVES, relaxed_bool=True)
    settings = options.CompilationOptions(
        options.default_options, include_path=[str(stage)], compiler_directives=directives, language_level=3
    )
    if compiler.compile_single(str(source), settings, name).num_errors:
        raise SystemExit(f"error: Cython cannot translate {name}")


def store_parse_tables(target: Path) -> None:
    for grammar in (ROOT / "prover").rglob("*.lark"):
        table = target / f"{grammar.relative_to(ROOT)}{SUFFIX}"
        table.parent.mkdir(parents=True, exist_ok=True)
        table.write_bytes(stored_table(grammar.read_bytes()))


def compile_bytecode() -> None:
    """An installer does this for a wheel but not for a checkout, and Python may be set not to do it either."""
    for package in ("prover", "checker", "proofs_format"):
        compileall.compile_dir(ROOT / package, quiet=2)


def main() -> None:
    """Bring the compiled modules of this checkout up to date, and remove those whose source has gone."""
    os.chdir(ROOT)
    command = Build(Distribution({"name": "refute", "packages": ["prover"]}))
    command.build_lib = str(ROOT)
    command.ensure_finalized()
    command.run()
    compile_bytecode()
    wanted = {Path(command.get_ext_fullpath(extension.name)) for extension in command.extensions}
    for library in set((ROOT / "prover").rglob("*" + sysconfig.get_config_var("EXT_SUFFIX"))) - wanted:
        library.unlink()


if __name__ == "__main__":
    main()

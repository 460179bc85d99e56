"""What lets plain Python files run at C speed: flat vectors and hash tables, stored parse tables, and the build."""


def is_compiled() -> bool:
    from prover.native import vectors

    return not vectors.__file__.endswith((".py", ".pyc"))

"""What lets plain Python files run at C speed: flat vectors and hash tables, stored parse tables, and the build."""


def is_compiled() -> bool:
    """Whether the hot modules are built. None is loaded to find out, since the gate's own process must not load any."""
    from importlib.machinery import ExtensionFileLoader, PathFinder

    spec = PathFinder.find_spec("prover.native.vectors", __path__)
    return spec is not None and isinstance(spec.loader, ExtensionFileLoader)

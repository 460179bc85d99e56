"""What lets plain Python files run at C speed: flat vectors and hash tables, stored parse tables, and the build."""

import os
from _imp import extension_suffixes  # as in `importlib.machinery`, whose import takes a millisecond


def is_compiled() -> bool:
    """Whether the hot modules are built. None is loaded to find out, since the gate's own process must not load any."""
    return any(os.path.exists(os.path.join(__path__[0], f"vectors{suffix}")) for suffix in extension_suffixes())

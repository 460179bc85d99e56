"""The gate's fixtures serve here too."""

from tests.gate.conftest import eager_splitting, empty_folder

__all__ = ["eager_splitting", "empty_folder"]

"""The functions and numbers of the standard `signal` module, without its enumerations.

Those take `enum` to build, which would be a tenth of the start-up. Import this as `from prover.signals import signal`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal
else:
    import _signal as signal

__all__ = ["signal"]

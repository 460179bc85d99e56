"""The decision procedures as the books state them, with no shortcut. Traces show these, and tests compare the fast
code with them. No answer rests on them.

Each is a generator. It yields an `Event` for every change of its state, and a `Choice` wherever the book leaves one, to
which the caller sends one of the options. So a procedure does not know who watches or steers it, and stops when it is
no longer asked. `procedures` picks the one for a problem.
"""

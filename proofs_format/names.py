"""Symbols as certificate tokens: printable ASCII without spaces or bars, and one token for each symbol."""

_PLAIN = bytes(byte for byte in range(ord("!"), ord("~") + 1) if byte not in b"%|")


def escape(name: str) -> str:
    """The token for a symbol, which is given without its bars."""
    data = name.encode("utf-8", "surrogateescape")
    if not data.translate(None, _PLAIN):
        return name or "%"
    return "".join(chr(byte) if byte in _PLAIN else f"%{byte:02X}" for byte in data)

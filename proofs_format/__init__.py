"""The syntax of certificates, as docs/certificate.md specifies it.

`limits` and `names` are what prover and checker agree on. `records`, `reader` and `writer` are a library for tools that
produce or consume certificates (docs/proofs-format.md). The checker does not import those three.
"""

RELEASE = "0.2.0"

"""The syntax of certificates, as docs/certificate.md specifies it."""

RELEASE = "0.2.0"

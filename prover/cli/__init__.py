"""The `refute` command."""

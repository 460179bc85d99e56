"""Readers and printers of the input languages."""

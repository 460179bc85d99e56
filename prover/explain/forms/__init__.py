"""A document as terminal text, as a page, and as DOT. Each form escapes all text, and only the forms do."""

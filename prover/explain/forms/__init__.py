"""A document as terminal text, as a page, as LaTeX and as DOT. Each form escapes all text, and only the forms do."""

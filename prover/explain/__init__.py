"""Checked proofs, and the runs that find them, for people.

    certificate -> folding, sums -> views  --+
                                             +--> document -> forms (text, HTML, LaTeX, DOT)
    a textbook procedure --------> traces  --+

`explanation` ties these together. `notation` writes terms, and `drawing` lays out graphs and plots.
"""

"""Checked proofs, and the runs that find them, for people.

    certificate -> folding, sums -> views  --+
                                             +--> document -> forms (text, HTML, DOT)
    a traced run ----------------> traces  --+

`explanation` ties these together. `notation` writes terms, and `drawing` lays out graphs and plots.
"""

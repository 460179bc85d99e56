"""Runs of the textbook procedures, for people.

`recording` runs one, with the user's choices that `steering` reads. `narration` turns its steps into frames: each of
the other modules registers with `board.render` how the steps of one procedure are shown.
"""

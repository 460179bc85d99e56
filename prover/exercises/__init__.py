"""Fresh exercises for each procedure, with worked solutions.

`drawing` makes random problems, and `kinds` keeps the first on which the textbook procedure takes the wanted number of
steps. `solutions` writes that run as an answer which the grader takes. `sheets` makes a different set for each student.
"""

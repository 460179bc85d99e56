"""A static site that runs the prover and the checker in the browser, through Pyodide.

`site` writes it. `pages/` has its HTML, CSS and JavaScript, and `service` is the Python that they call.
"""

"""Graphs and plots as SVG, laid out here so that no other program is needed."""

"""Cactus plots as one SVG: for each solver, the time within which it answers its k fastest files.

There is a panel for each group, because not every solver reads every group.
"""

import math
from html import escape

from tests.benchmarks.report import seconds, split

COLOURS = {
    "refute": "#d55e00",
    "z3": "#0072b2",
    "yices": "#009e73",
    "bitwuzla": "#56b4e9",
    "cvc5": "#cc79a7",
    "kissat": "#882255",
    "cadical": "#444444",
    "minisat": "#e69f00",
}
COLUMNS, PANEL_WIDTH, PANEL_HEIGHT = 3, 300, 240
LEFT, TOP, WIDTH, HEIGHT = 56, 26, 228, 172  # the axes within a panel
LEGEND_HEIGHT, LEGEND_STEP = 34, 96
SHORTEST = 0.001


def cactus_svg(records):
    groups = split(records, "group")
    solvers = list(split(records, "solver"))
    width = max(PANEL_WIDTH * min(COLUMNS, len(groups)), LEFT + LEGEND_STEP * len(solvers))
    height = LEGEND_HEIGHT + PANEL_HEIGHT * math.ceil(len(groups) / COLUMNS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
        ' font-family="sans-serif" font-size="12">',
        "<title>Files answered against time, by group and solver</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for place, solver in enumerate(solvers):
        left = LEFT + LEGEND_STEP * place
        parts += [_curve([(left, 16), (left + 22, 16)], solver), _text(left + 28, 20, solver, "start")]
    for place, (group, members) in enumerate(groups.items()):
        row, column = divmod(place, COLUMNS)
        corner = f"{column * PANEL_WIDTH + LEFT} {LEGEND_HEIGHT + row * PANEL_HEIGHT + TOP}"
        parts += [f'<g transform="translate({corner})">', *_panel(group, members), "</g>"]
    return "\n".join([*parts, "</svg>", ""])


def _panel(group, records):
    files = len(split(records, "problem"))
    lowest = round(math.log10(SHORTEST))
    highest = max(lowest + 1, math.ceil(math.log10(max(record["timeout"] for record in records))))

    def point(count, time):
        return WIDTH * count / files, HEIGHT * (highest - math.log10(max(time, SHORTEST))) / (highest - lowest)

    yield _text(WIDTH / 2, -9, f"{group} ({files} files)", "middle")
    for exponent in range(lowest, highest + 1):
        _, level = point(0, 10.0**exponent)
        yield f'<path d="M0 {level:.1f}h{WIDTH}" stroke="#dddddd"/>'
        yield _text(-6, level + 4, f"{10.0**exponent:g} s", "end")
    for count in sorted({0, files // 2, files}):
        yield _text(WIDTH * count / files, HEIGHT + 15, count, "middle")
    yield _text(WIDTH / 2, HEIGHT + 30, "files answered", "middle")
    for solver, runs in split(records, "solver").items():
        times = sorted(seconds(run) for run in runs if run["status"] == "answered")
        if times:
            yield _curve([point(count, time) for count, time in enumerate(times[:1] + times)], solver)


def _curve(points, solver):
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    thickness = 3 if solver == "refute" else 1.5
    return f'<polyline points="{path}" fill="none" stroke="{COLOURS[solver]}" stroke-width="{thickness}"/>'


def _text(x, y, content, anchor):
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(str(content))}</text>'

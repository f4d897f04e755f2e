"""Writes cooler.pvd and its steps into a folder: a finned steel cylinder with a heater inside.

The heat equation is solved in (r, z) by explicit finite volumes, and the grid is then revolved.
Lengths are in millimetres, times in seconds and temperatures in degrees Celsius.
"""

import math
import sys
from collections import defaultdict
from pathlib import Path

SPACING = 2.0
SECTORS = 72
CONDUCTIVITY = 0.045  # W / (mm K)
CAPACITY = 0.0036  # J / (mm³ K)
CONVECTION = 0.0003  # W / (mm² K)
HEATING = 0.02  # W / mm³
COOLANT = 20.0
TIME_STEP = 0.04
STEPS, SECONDS_A_STEP = 24, 5


def is_solid(i, j):
    """Whether the cell in column i and row j is metal: the core, or one of six fins."""
    fin_ends = [22, 22, 22, 21, 19, 16]
    return 0 <= j < 27 and 0 <= i < (fin_ends[j // 5] if j % 5 < 2 else 10)


def is_heater(i, j):
    return i < 7 and 4 <= j < 21


def corners(i, j):
    return [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]


CELLS = [(i, j) for i in range(22) for j in range(27) if is_solid(i, j)]
NODES = sorted({node for cell in CELLS for node in corners(*cell)})


def temperatures():
    """Yields each step's temperature at every node. Volumes and areas are for one radian."""
    capacity, power, cooling, conductance = (defaultdict(float) for _ in range(4))
    for i, j in CELLS:
        radius = (i + 0.5) * SPACING
        nodes = corners(i, j)
        neighbours = [(i, j - 1), (i + 1, j), (i, j + 1), (i - 1, j)]
        for a, b, neighbour in zip(nodes, nodes[1:] + nodes[:1], neighbours):
            volume = radius * SPACING**2 / 4
            capacity[a] += CAPACITY * volume
            power[a] += HEATING * volume if is_heater(i, j) else 0
            conductance[min(a, b), max(a, b)] += CONDUCTIVITY * radius / 2
            if not is_solid(*neighbour):
                for node in (a, b):
                    cooling[node] += CONVECTION * node[0] * SPACING**2 / 2
    now = dict.fromkeys(NODES, COOLANT)
    for _ in range(STEPS):
        for _ in range(round(SECONDS_A_STEP / TIME_STEP)):
            gain = {n: power[n] - cooling[n] * (now[n] - COOLANT) for n in NODES}
            for (a, b), value in conductance.items():
                flow = value * (now[a] - now[b])
                gain[a] -= flow
                gain[b] += flow
            now = {node: now[node] + TIME_STEP * gain[node] / capacity[node] for node in NODES}
        yield now


def revolved():
    """The points as (node, sector), and their hexahedra and wedges as legacy VTK."""
    points = [(node, k) for node in NODES for k in range(SECTORS if node[0] else 1)]
    numbers = {point: number for number, point in enumerate(points)}
    cells = []
    for i, j in CELLS:
        for k in range(SECTORS):
            after = (k + 1) % SECTORS
            outer = [(i + 1, k), (i + 1, after)]
            base = [(i, k), *outer, (i, after)] if i else [*reversed(outer), (0, 0)]
            cells.append([numbers[(r, z), sector] for z in (j, j + 1) for r, sector in base])
    lines = ["# vtk DataFile Version 3.0", "cooler", "ASCII", "DATASET UNSTRUCTURED_GRID"]
    lines.append(f"POINTS {len(points)} double")
    for (i, j), k in points:
        radius, angle = i * SPACING, math.tau * k / SECTORS
        lines.append(f"{radius * math.cos(angle)} {radius * math.sin(angle)} {j * SPACING}")
    lines.append(f"CELLS {len(cells)} {sum(len(cell) + 1 for cell in cells)}")
    lines += [" ".join(map(str, [len(cell), *cell])) for cell in cells]
    lines.append(f"CELL_TYPES {len(cells)}")
    lines += ["12" if len(cell) == 8 else "13" for cell in cells]
    return points, lines


def main(folder):
    points, mesh = revolved()
    header = [f"POINT_DATA {len(points)}", "SCALARS temperature float", "LOOKUP_TABLE default"]
    entries = []
    for step, field in enumerate(temperatures(), 1):
        name = f"cooler_{step:02}.vtk"
        values = [f"{field[node]:.3f}" for node, _ in points]
        (folder / name).write_text("\n".join(mesh + header + values) + "\n")
        entries.append(f'<DataSet timestep="{step * SECONDS_A_STEP}" file="{name}"/>\n')
    collection = f"<Collection>\n{''.join(entries)}</Collection>"
    (folder / "cooler.pvd").write_text(f'<VTKFile type="Collection">\n{collection}\n</VTKFile>\n')


main(Path(sys.argv[1]))

"""Writes the benchmark's mesh with VTK, or times VTK as it reads that and extracts the surface."""

import itertools
import sys
import time

from vtkmodules.vtkCommonCore import vtkPoints, vtkSMPTools
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter


def write(path, side, order):
    """A cube of jittered nodes, with six tetrahedra to a cell and three fields."""
    import numpy
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray

    random = numpy.random.default_rng(1)
    nodes = side + 1
    points = numpy.indices((nodes,) * 3).reshape(3, -1).T[:, ::-1].astype(float)
    points = (points + random.uniform(-0.15, 0.15, points.shape)) / side
    firsts = numpy.arange(nodes**3).reshape((nodes,) * 3)[:-1, :-1, :-1].ravel()
    paths = [numpy.cumsum((0,) + steps) for steps in itertools.permutations((1, nodes, nodes**2))]
    cells = (firsts[:, None, None] + numpy.array(paths)).reshape(-1, 4)
    if order == "shuffled":
        places = random.permutation(len(points))
        points[places] = points.copy()
        cells = places[cells[random.permutation(len(cells))]]

    grid, positions, lists = vtkUnstructuredGrid(), vtkPoints(), vtkCellArray()
    positions.SetData(numpy_to_vtk(numpy.ascontiguousarray(points), deep=True))
    grid.SetPoints(positions)
    lists.SetData(4, numpy_to_vtkIdTypeArray(cells.ravel(), deep=True))
    grid.SetCells(VTK_TETRA, lists)
    fields = [
        (grid.GetPointData(), "temperature", numpy.sin(7 * points).prod(axis=1)),
        (grid.GetPointData(), "velocity", numpy.cos(5 * points[:, ::-1])),
        (grid.GetCellData(), "pressure", numpy.linalg.norm(points[cells[:, 0]], axis=1)),
    ]
    for data, name, values in fields:
        array = numpy_to_vtk(numpy.ascontiguousarray(values), deep=True)
        array.SetName(name)
        data.AddArray(array)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetFileName(path)
    writer.SetInputData(grid)
    writer.Write()


def read(path):
    """Prints the seconds, which leave out Python's start and the imports, and the faces."""
    vtkSMPTools.SetBackend("STDThread")
    start = time.perf_counter()
    reader, surface = vtkXMLUnstructuredGridReader(), vtkGeometryFilter()
    reader.SetFileName(path)
    surface.SetInputConnection(reader.GetOutputPort())
    surface.Update()
    print(time.perf_counter() - start, surface.GetOutput().GetNumberOfCells())


if sys.argv[1] == "write":
    write(sys.argv[2], int(sys.argv[3]), sys.argv[4])
else:
    read(sys.argv[2])

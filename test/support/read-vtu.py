"""Opens a .vtu file with VTK's own reader, and prints volume averages of its cell arrays."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

reader = vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
sizes = vtkCellSizeFilter()
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
grid = sizes.GetOutput()
cells = grid.GetCellData()
volumes = vtk_to_numpy(cells.GetArray("Volume")) + vtk_to_numpy(cells.GetArray("Area"))
result = {
    cells.GetArrayName(i): (volumes @ vtk_to_numpy(cells.GetArray(i))).tolist()
    for i in range(cells.GetNumberOfArrays())
}
result["volume"] = volumes.sum()
result["displacement"] = vtk_to_numpy(grid.GetPointData().GetArray("displacement")).max(0).tolist()
print(json.dumps(result))

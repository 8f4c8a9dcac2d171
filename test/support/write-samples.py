"""Writes one mesh and one image in many formats, by way of meshio, VTK and Pillow.

Arguments: a Gmsh mesh with two physical volumes, and a folder. Each file's name says what it tries.
"""

import sys

import meshio
import numpy as np
import vtk
from PIL import Image
from vtk.util.numpy_support import numpy_to_vtk

source, folder = sys.argv[1:]
mesh = meshio.read(source)
plain = meshio.Mesh(mesh.points, mesh.cells, cell_data={"phase": mesh.cell_data["gmsh:physical"]})
plain.cell_data["fibre"] = [np.tile([0.0, 3.0, 4.0], (len(block), 1)) for block in mesh.cells]
meshio.vtu.write(f"{folder}/mesh-meshio.vtu", plain)
meshio.vtu.write(f"{folder}/mesh-meshio-plain.vtu", plain, compression=None)
meshio.vtu.write(f"{folder}/mesh-meshio-ascii.vtu", plain, binary=False)
for version in ["4.2", "5.1"]:
    for binary in [False, True]:
        meshio.vtk.write(f"{folder}/mesh-meshio-{version}-{binary}.vtk", plain, version, binary=binary)


def write_all(data, writer_class, name, extension):
    for mode in ["Ascii", "Binary", "Appended", "Raw"]:
        for variant in range(3):
            writer = writer_class()
            writer.SetInputData(data)
            getattr(writer, f"SetDataModeTo{'Appended' if mode == 'Raw' else mode}")()
            writer.SetEncodeAppendedData(mode != "Raw")
            writer.SetBlockSize(256)
            if variant == 0:
                writer.SetCompressorTypeToNone()
            if variant == 1:
                writer.SetHeaderTypeToUInt64()
                writer.SetByteOrderToBigEndian()
            writer.SetFileName(f"{folder}/{name}-{mode}-{variant}.{extension}")
            writer.Write()
    for mode in ["ASCII", "Binary"]:
        writer = vtk.vtkDataSetWriter()
        writer.SetInputData(data)
        getattr(writer, f"SetFileTypeTo{mode}")()
        writer.SetFileName(f"{folder}/{name}-{mode}.vtk")
        writer.Write()


reader = vtk.vtkXMLUnstructuredGridReader()
reader.SetFileName(f"{folder}/mesh-meshio.vtu")
reader.Update()
write_all(reader.GetOutput(), vtk.vtkXMLUnstructuredGridWriter, "mesh", "vtu")

# The value of voxel (x, y, z) is x + 5 y + 35 z.
voxels = np.arange(105).reshape(3, 7, 5)
image = vtk.vtkImageData()
image.SetDimensions(6, 8, 4)
image.GetCellData().SetScalars(numpy_to_vtk(voxels.ravel().astype("i2"), deep=True))
image.GetCellData().GetScalars().SetName("my phase")
write_all(image, vtk.vtkXMLImageDataWriter, "image", "vti")
for dtype in ["u1", "<u2", ">u2", "<i4", "<f4"]:
    pages = [Image.fromarray(page.astype(dtype)) for page in voxels]
    for compression in ["raw", "tiff_lzw", "tiff_adobe_deflate", "packbits"]:
        name = f"{folder}/image-{dtype.replace('<', '').replace('>', 'big')}-{compression}.tif"
        pages[0].save(name, save_all=True, append_images=pages[1:], compression=compression)
for dtype in ["u1", "<u2"]:
    voxels.astype(dtype).tofile(f"{folder}/image-{dtype[-1]}_5x7x3.raw")
for dtype in ["i1", ">i2", "u4", ">i8", "u8"]:
    for order in "CF":
        np.save(f"{folder}/image-{dtype[-2:]}-{order}.npy", np.array(voxels.T.astype(dtype), order=order))
for z, mode in enumerate(["L", "RGBA", "P"]):
    Image.fromarray(voxels[z].astype("u1")).convert(mode).save(f"{folder}/section{z}.png")
Image.fromarray(voxels[0].astype("u2") * 1000).save(f"{folder}/deep.png")
for extension in ["png", "tif"]:
    Image.fromarray(voxels[0] % 3 == 0).save(f"{folder}/bits.{extension}")

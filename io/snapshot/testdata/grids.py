"""Check that a real reader gives each cell of a curved or stretched mesh its place, size and value.

usage: grids.py READER FOLDER...
"""
import sys
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np

AXES = {"cartesian": ("x", "y", "z"), "cylindrical": ("r", "theta", "z"), "spherical": ("r", "theta", "phi")}


@dataclass
class Truth:
    geometry: str
    faces: list
    fields: dict  # indexed by x, y, z
    stretched: bool


def read(folder: str) -> Truth:
    with h5py.File(f"{folder}/snap_00000.h5") as f:
        fields = {name: f[name][:].T for name in f.attrs["fields"].decode().split()}
        return Truth(f.attrs["geometry"].decode(), [f["faces"][a][:] for a in "xyz"], fields, f.attrs["stretched"].any())


def volumes(truth: Truth) -> np.ndarray:
    x, y, z = truth.faces
    x, y = {"cartesian": (x, y), "cylindrical": (x**2 / 2, y), "spherical": (x**3 / 3, -np.cos(y))}[truth.geometry]
    return np.einsum("i,j,k->ijk", np.diff(x), np.diff(y), np.diff(z))


def cells_at(truth: Truth, places: list) -> tuple:
    return tuple(
        np.searchsorted(faces, at) - 1 if len(faces) > 2 else np.zeros(np.shape(at), int) for faces, at in zip(truth.faces, places)
    )


def with_yt(folder: str, truth: Truth) -> None:
    from yt.frontends.gdf.api import GDFDataset

    sys.path.insert(0, folder)
    from rmhd_yt import load

    assert GDFDataset._is_valid(f"{folder}/snap_00000.h5") != truth.stretched
    if not truth.stretched:
        check_dataset(GDFDataset(f"{folder}/snap_00000.h5"), truth)
    check_dataset(load(f"{folder}/snap_00000.h5"), truth)


def check_dataset(ds: Any, truth: Truth) -> None:
    data, axes = ds.all_data(), AXES[truth.geometry]
    cells = cells_at(truth, [data["index", axis].d for axis in axes])
    assert len(set(zip(*cells))) == truth.fields["rho"].size and float(ds.current_time) == 0.1
    want = {("gdf", "jet"): truth.fields["jet"], ("gas", "density"): truth.fields["rho"], ("index", "cell_volume"): volumes(truth)}
    want["gas", "magnetic_energy_density"] = sum(truth.fields[f"B{n}"] ** 2 for n in "123") / 2
    for number, axis in enumerate(axes, 1):
        want["gas", f"velocity_{axis}"] = truth.fields[f"v{number}"]
        want["gas", f"magnetic_field_{axis}"] = np.sqrt(4 * np.pi) * truth.fields[f"B{number}"]
    for field, values in want.items():
        np.testing.assert_allclose(data[field].d, values[cells], rtol=1e-12, err_msg=str(field))
    if truth.fields["rho"].size > truth.fields["rho"].shape[0]:
        check_picture(ds, truth)


def check_picture(ds: Any, truth: Truth) -> None:
    """Most pixels of a slice show the cell that they lie in; the others are on its edge."""
    import yt

    plot = yt.SlicePlot(ds, {"cartesian": "z", "cylindrical": "theta", "spherical": "phi"}[truth.geometry], ("gdf", "jet"))
    picture, bounds = plot.frb["gdf", "jet"].d, [float(end) for end in plot.frb.bounds]
    pixels = lambda low, high, count: low + (np.arange(count) + 0.5) * (high - low) / count
    across, up = np.meshgrid(pixels(*bounds[:2], picture.shape[1]), pixels(*bounds[2:], picture.shape[0]))
    places = {
        "cartesian": [across, up, 0 * up + float(ds.domain_center[2])],
        "cylindrical": [across, 0 * up, up],
        "spherical": [np.hypot(across, up), np.arctan2(across, up), 0 * up],
    }[truth.geometry]
    inside = np.all([(at > faces[0]) & (at < faces[-1]) for faces, at in zip(truth.faces, places) if len(faces) > 2], axis=0)
    want = truth.fields["jet"][cells_at(truth, [at[inside] for at in places])]
    right = np.isclose(picture[inside], want, rtol=1e-12).mean()
    assert inside.mean() > 0.3 and right > 0.95, (inside.mean(), right)


def with_paraview(reader_name: str, folder: str, truth: Truth) -> None:
    from paraview import simple
    from vtkmodules.util.numpy_support import vtk_to_numpy

    argument = "FileNames" if reader_name == "XDMFReader" else "FileName"
    reader = getattr(simple, reader_name)(**{argument: [f"{folder}/run.xdmf"]})
    reader.UpdatePipeline()
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    jet = vtk_to_numpy(grid.GetCellData().GetArray("jet"))
    shape = truth.fields["jet"].shape
    assert grid.GetNumberOfCells() == len(jet) == np.prod(shape)
    for n, value in enumerate(jet):
        cell = np.unravel_index(n, shape, order="F")
        x, y, z = np.meshgrid(*(faces[i : i + 2] for faces, i in zip(truth.faces, cell)))
        if truth.geometry == "cylindrical":
            y, z = z, 0 * z
        elif truth.geometry == "spherical" and shape[1] > 1:
            x, y, z = x * np.sin(y), x * np.cos(y), 0 * z
        elif shape[2] == 1:
            z = 0 * z
        want = np.unique(np.stack([x, y, z], -1).reshape(-1, 3).round(5), axis=0)
        corners = vtk_to_numpy(grid.GetCell(n).GetPoints().GetData())
        distances = np.linalg.norm(corners[:, None] - want, axis=2)
        assert len(corners) == len(want) and distances.min(0).max() < 1e-4, (cell, corners, want)
        assert value == truth.fields["jet"][cell]


if __name__ == "__main__":
    reader, *folders = sys.argv[1:]
    for folder in folders:
        if reader == "yt":
            with_yt(folder, read(folder))
        else:
            with_paraview(reader, folder, read(folder))
        print("checked", folder)

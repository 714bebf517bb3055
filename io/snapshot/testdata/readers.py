"""Check that a real reader finds the right value at each coordinate of a run's ramps.

usage: readers.py READER FOLDER NX NY NZ [FOLDER NX NY NZ ...]
"""
import sys
from typing import Any

import numpy as np

LOWER, UPPER = (-1, 2, 0.5), (3, 3, 2)
TIMES = (0.0, 0.25)  # the second snapshot is float32
FIELDS = ("rho", "B2")


def check(name, time, values, x, y, z, cells):
    z = z if cells[2] > 1 else 0
    want = 1000 * ord(name[-1]) + x + 10 * y + 100 * z
    assert values.size == np.prod(cells), (values.size, cells)
    np.testing.assert_allclose(values, want + 1000 * time, rtol=1e-7 if time else 1e-14)
    for axis, centres in enumerate((x, y, z)):
        if cells[axis] > 1:
            faces = np.linspace(LOWER[axis], UPPER[axis], cells[axis] + 1)
            np.testing.assert_allclose(np.unique(centres.round(10)), (faces[1:] + faces[:-1]) / 2, atol=1e-9)


def with_h5py(folder, cells):
    import h5py

    for index, time in enumerate(TIMES):
        with h5py.File(f"{folder}/snap_{index:05}.h5") as f:
            assert (f.attrs["time"], f.attrs["step"], f.attrs["format_version"]) == (time, 7, 3)
            assert f.attrs["case"].decode() == '# <&> "é"\n'
            z, y, x = np.meshgrid(f["z"], f["y"], f["x"], indexing="ij")
            for name in FIELDS:
                assert f[name].shape == cells[::-1] and f[name].dtype == ("f4" if time else "f8")
                check(name, time, f[name][:], x, y, z, cells)


def check_standard_fields(data: Any) -> None:
    """yt's own names give our values, and its Gaussian formulas give our B²/2."""
    ours = {name: data["gdf", name].d for name in ("rho", "p", "v1", "v2", "v3", "B1", "B2", "B3")}
    half_b2 = (ours["B1"] ** 2 + ours["B2"] ** 2 + ours["B3"] ** 2) / 2
    want = {"density": ours["rho"], "pressure": ours["p"], "magnetic_energy_density": half_b2, "plasma_beta": ours["p"] / half_b2}
    want["mass"] = ours["rho"] * data["index", "cell_volume"].d
    for number, axis in enumerate("xyz", 1):
        want[f"velocity_{axis}"] = ours[f"v{number}"]
        want[f"magnetic_field_{axis}"] = np.sqrt(4 * np.pi) * ours[f"B{number}"]
    for name, values in want.items():
        np.testing.assert_allclose(data["gas", name].d, values, rtol=1e-13, err_msg=name)


def with_yt(folder, cells):
    import yt

    for index, time in enumerate(TIMES):
        ds = yt.load(f"{folder}/snap_{index:05}.h5")
        assert float(ds.current_time) == time and ds.dimensionality == sum(n > 1 for n in cells)
        data = ds.all_data()
        for name in FIELDS:
            check(name, time, data["gdf", name].d, *(data["index", axis].d for axis in "xyz"), cells)
        check_standard_fields(data)
        if cells[1] > 1:
            assert np.isfinite(yt.SlicePlot(ds, "z", ("gas", "density")).frb["gas", "density"].d).any()
            assert np.isfinite(yt.SlicePlot(ds, "z", ("gdf", "rho"), width=(0.5, "code_length")).frb["gdf", "rho"].d).all()


def with_paraview(reader_name, folder, cells):
    from paraview import simple
    from vtkmodules.util.numpy_support import vtk_to_numpy

    argument = "FileNames" if reader_name == "XDMFReader" else "FileName"
    reader = getattr(simple, reader_name)(**{argument: [f"{folder}/run.xdmf"]})
    reader.UpdatePipelineInformation()
    assert tuple(reader.TimestepValues) == TIMES, reader.TimestepValues
    for time in TIMES:
        reader.UpdatePipeline(time)
        # servermanager.Fetch garbles the coordinates of any rectilinear grid in ParaView 5.11.
        grid = reader.GetClientSideObject().GetOutputDataObject(0)
        bounds = np.array([grid.GetCell(i).GetBounds() for i in range(grid.GetNumberOfCells())])
        x, y, z = (bounds[:, 0::2] + bounds[:, 1::2]).T / 2
        for name in FIELDS:
            check(name, time, vtk_to_numpy(grid.GetCellData().GetArray(name)), x, y, z, cells)


if __name__ == "__main__":
    reader, *runs = sys.argv[1:]
    for start in range(0, len(runs), 4):
        folder, cells = runs[start], tuple(map(int, runs[start + 1 : start + 4]))
        if reader == "h5py":
            with_h5py(folder, cells)
        elif reader == "yt":
            with_yt(folder, cells)
        else:
            with_paraview(reader, folder, cells)
        print("checked", cells)

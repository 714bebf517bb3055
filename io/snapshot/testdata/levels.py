"""Check that a real reader shows each place of a refined run once, on its finest level, with the right values.

usage: levels.py READER FOLDER...
"""
import glob
import sys

import h5py
import numpy as np

FIELDS = "rho v1 v2 v3 B1 B2 B3 p".split()
AXES = {"cartesian": ("x", "y", "z"), "cylindrical": ("r", "theta", "z"), "spherical": ("r", "theta", "phi")}


class Truth:
    """The uncovered cells of a snapshot, from its list of granules alone."""

    def __init__(self, path):
        with h5py.File(path) as f:
            self.header = dict(f.attrs)
            finer = [f[f"levels/{level + 1}/granules"][:] for level in range(f.attrs["finest_level"])]
        self.geometry, self.active = self.header["geometry"].decode(), self.header["cells"] > 1
        self.tolerance = 1e-7 if self.header["time"] == 0.5 else 1e-10  # that snapshot is float32
        cells = np.indices(self.header["cells"]).reshape(3, -1).T
        places, levels = [], []
        for level, granules in enumerate([*finer, np.empty((0, 3), int)]):
            counts = self.header["cells"] * np.where(self.active, 2**level, 1)
            uncovered = cells[~np.isin((cells // 8) @ [1, 2**20, 2**40], granules @ [1, 2**20, 2**40])]
            places.append([self.position((uncovered + half) / counts) for half in (0, 0.5, 1)])
            levels += [level] * len(uncovered)
            cells = (16 * granules[:, None] + np.indices(np.where(self.active, 16, 1)).reshape(3, -1).T).reshape(-1, 3)
        lowers, self.points, uppers = np.concatenate(places, axis=1)
        self.widths, self.centres, self.levels = uppers - lowers, (lowers + uppers) / 2, np.array(levels)
        if self.header["stretched"].any():
            self.tolerance = 1e-6  # its finer faces are interpolated

    def position(self, shares):
        stretched = np.where(self.header["stretched"], np.expm1(shares) / np.expm1(1), shares)
        return self.header["lower"] + stretched * (self.header["upper"] - self.header["lower"])

    def order(self, centres):
        """Return for each of a reader's cells the same one of ours."""
        halves = 2 * self.header["cells"] * 2 ** self.header["finest_level"]
        shares = [(c - self.header["lower"]) / (self.header["upper"] - self.header["lower"]) for c in (centres, self.centres)]
        keys = [np.rint(halves * np.where(self.header["stretched"], np.log1p(s * np.expm1(1)), s))[:, self.active] for s in shares]
        theirs, ours = (np.lexsort(k.T) for k in keys)
        np.testing.assert_array_equal(keys[0][theirs], keys[1][ours])
        return ours[np.argsort(theirs)]

    def field(self, name):
        k = FIELDS.index(name)
        return 0.3 + self.header["time"] / 10 + (self.points * self.active) @ [k + 1, 2, -k] / 200

    def derived(self):
        """Take the long way round, through the four-vectors."""
        rho, p, v, B = self.field("rho"), self.field("p"), *(np.array([self.field(f"{name}{n}") for n in "123"]) for name in "vB")
        u0 = (1 - (v**2).sum(0)) ** -0.5
        b0 = u0 * (v * B).sum(0)
        b = B / u0 + b0 * v
        b2 = (b**2).sum(0) - b0**2
        ideal = self.header["eos"] == b"ideal"
        enthalpy = (lambda t: 1 + 4 * t) if ideal else (lambda t: 2.5 * t + (2.25 * t**2 + 1) ** 0.5)
        h, heat = enthalpy(p / rho), enthalpy(p / rho + 1e-20j).imag / 1e-20
        sound = np.sqrt(heat / (heat - 1) * p / (rho * h))
        want = {
            "lorentz_factor": u0,
            "velocity_magnitude": np.linalg.norm(v, axis=0),
            "four_velocity_magnitude": np.sqrt(u0**2 - 1),
            "magnetic_field_magnitude": np.sqrt(4 * np.pi) * np.linalg.norm(B, axis=0),
            "magnetic_energy_density": (B**2).sum(0) / 2,
            "kinetic_energy_density": rho * u0 * (u0 - 1),
            "magnetic_pressure": b2 / 2,
            "plasma_beta": 2 * p / b2,
            "sound_speed": sound,
            "alfven_speed": (1 + rho * h / b2) ** -0.5,
            "mach_number": np.sqrt(u0**2 - 1) * np.sqrt(1 - sound**2) / sound,
        }
        for n, axis in enumerate(AXES[self.geometry]):
            want[f"velocity_{axis}"], want[f"four_velocity_{axis}"] = v[n], u0 * v[n]
            want[f"momentum_density_{axis}"] = (rho * h + b2) * u0**2 * v[n] - b0 * b[n]
        return want

    def volumes(self):
        (r, theta, _), (dr, dtheta, dz) = self.centres.T, self.widths.T
        if self.geometry == "spherical":
            opening = 2 * np.sin(theta) * np.sin(dtheta / 2)
            return 2 * np.pi * (r**2 + dr**2 / 12) * dr * opening
        return 2 * np.pi * r * dr * dz if self.geometry == "cylindrical" else self.widths.prod(1)


def with_yt(folder, paths):
    sys.path.insert(0, folder)
    import yt
    from rmhd_yt import load

    for path, ds in zip(paths, [load(paths[0]), *yt.load(f"{folder}/snap_*.h5")[1:]]):
        truth, data = Truth(path), ds.all_data()
        axes = AXES[truth.geometry]
        cells = truth.order(np.stack([data["index", axis].d for axis in axes], 1))
        assert ds.gamma == (truth.header["gamma"] or None) and ds.index.max_level == truth.header["finest_level"]
        want = {("gas", name): values for name, values in truth.derived().items()}
        want["gas", "mass"] = truth.field("rho") * want["gas", "lorentz_factor"] * truth.volumes()
        for field, values in {("gdf", "B2"): truth.field("B2"), **want}.items():
            np.testing.assert_allclose(data[field].d, values[cells], rtol=10 * truth.tolerance, err_msg=f"{path} {field}")
        assert not any("angular_momentum" in name for _, name in ds.derived_field_list)
        finest = truth.widths.prod(1).argmin()
        point = np.where(truth.active, truth.centres[finest], ds.domain_center.d)
        np.testing.assert_allclose(ds.point(point)["gas", "density"].d, [truth.field("rho")[finest]], rtol=truth.tolerance)
        if truth.active.sum() > 1:
            normal = axes[truth.active.argmin() if not truth.active.all() else 2]
            picture = yt.SlicePlot(ds, normal, ("gas", "density"), buff_size=(64, 64)).frb["gas", "density"].d
            assert ((picture > 0.2) & (picture < 0.5)).mean() > 0.3
        if truth.geometry == "cartesian" and truth.active[1] and len(cells) < 10**5:
            check_yt_operators(ds, truth)


def check_yt_operators(ds, truth):
    ds.force_periodicity()
    middle, half = ds.domain_center, ds.domain_width * np.where(truth.active, 0.2, 0.5)
    slopes = np.array([[k + 1, 2, -k] for k in (1, 2, 3)]) * truth.active / 200
    curl = np.linalg.norm([slopes[2, 1] - slopes[1, 2], slopes[0, 2] - slopes[2, 0], slopes[1, 0] - slopes[0, 1]])
    if truth.header["stretched"].any():
        assert ("gas", "vorticity_magnitude") not in ds.derived_field_list
    else:
        np.testing.assert_allclose(ds.box(middle - half, middle + half)["gas", "vorticity_magnitude"].d, curl, rtol=1e5 * truth.tolerance)
    column = ds.proj(("gas", "density"), "z")
    mass = (4 * column["pdx"].d * column["pdy"].d * column["gas", "density"].d).sum()
    np.testing.assert_allclose(mass, truth.field("rho") @ truth.volumes(), rtol=truth.tolerance)


def grids_of(data):
    from vtkmodules.numpy_interface.dataset_adapter import CompositeDataIterator

    return [grid.VTKObject for grid in CompositeDataIterator(data)] if data.IsA("vtkCompositeDataSet") else [data]


def centres_of(grid, truth):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    if grid.IsA("vtkStructuredGrid"):
        radii = next(count for count in grid.GetDimensions() if count > 1)
        x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).reshape(-1, radii, 3).T
        faces = [np.hypot(x, y)[:, 0], np.arctan2(x, y)[-1], np.zeros(1)]
    else:
        faces = [vtk_to_numpy(along) for along in (grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates())]
    if truth.geometry == "cylindrical":
        faces[1:] = faces[2], faces[1]
    z, y, x = np.meshgrid(*((f[1:] + f[:-1]) / 2 if len(f) > 1 else f for f in faces[::-1]), indexing="ij")
    return np.stack([x, y, z], -1).reshape(-1, 3)


def with_paraview(reader_name, folder, paths):
    from paraview import simple
    from vtkmodules.util.numpy_support import vtk_to_numpy

    series = getattr(simple, reader_name)(FileName=[f"{folder}/run.xdmf"])
    readings = [(series, path) for path in paths]
    if len(paths) > 1:
        readings.append((getattr(simple, reader_name)(FileName=[f"{paths[-1]}.xdmf"]), paths[-1]))
    for reader, path in readings:
        truth = Truth(path)
        reader.UpdatePipeline(truth.header["time"])
        grids = grids_of(reader.GetClientSideObject().GetOutputDataObject(0))
        cells = truth.order(np.concatenate([centres_of(grid, truth) for grid in grids]))
        for name in FIELDS:
            values = np.concatenate([vtk_to_numpy(grid.GetCellData().GetArray(name)) for grid in grids])
            np.testing.assert_allclose(values, truth.field(name)[cells], rtol=truth.tolerance, err_msg=f"{path} {name}")
        if truth.header["finest_level"]:
            levels = np.concatenate([[grid.GetFieldData().GetArray("level").GetValue(0)] * grid.GetNumberOfCells() for grid in grids])
            np.testing.assert_array_equal(levels, truth.levels[cells])


if __name__ == "__main__":
    reader, *folders = sys.argv[1:]
    for folder in folders:
        paths = sorted(glob.glob(glob.escape(folder) + "/snap_*.h5"))
        if reader == "yt":
            with_yt(folder, paths)
        else:
            with_paraview(reader, folder, paths)
        print("checked", folder)

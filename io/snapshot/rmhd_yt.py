"""Open rmhd's snapshots in yt, with their levels, their stretched cells and relativistic formulas.

    from rmhd_yt import load
    ds = load("snap_00001.h5")

Once this module is imported, yt.load does the same, also for a series such as "snap_*.h5".
rmhd writes this file beside its snapshots. One copy serves for all runs.
"""
import os
import weakref
from functools import cached_property

import h5py
import numpy as np
from yt.data_objects.index_subobjects.grid_patch import AMRGridPatch
from yt.data_objects.index_subobjects.stretched_grid import StretchedGrid
from yt.fields.field_info_container import FieldInfoContainer
from yt.frontends.gdf.data_structures import GEOMETRY_TRANS, GDFDataset
from yt.geometry.grid_geometry_handler import GridIndex
from yt.utilities.io_handler import BaseIOHandler

GRANULE = 16
# yt's number for each geometry, and the axis of the azimuth. It calls r, φ, z polar.
GEOMETRIES = {"cartesian": (0, None), "cylindrical": (1, 1), "spherical": (3, 2)}
# yt's fields that hold only for a slow gas, or need physical units, and those that need even cells.
NEWTONIAN = ("angular_momentum", "baroclinic", "shear", "dynamical_time", "courant", "number_density", "mean_molecular", "jeans")
DIFFERENCES = ("_gradient_", "vorticity", "divergence", "averaged_")


def load(path):
    """Return a snapshot or a view as a yt dataset."""
    return RmhdDataset(os.fspath(path))


class State:
    """Pointwise quantities in rmhd's units, where c = 1 and no 4π appears."""

    def __init__(self, data):
        self.data = data

    def __getattr__(self, name):
        return np.asarray(self.data["gdf", name])

    v = property(lambda s: np.array([s.v1, s.v2, s.v3]))
    B = property(lambda s: np.array([s.B1, s.B2, s.B3]))
    volume = property(lambda s: np.asarray(s.data["index", "cell_volume"]))
    v_squared = property(lambda s: (s.v**2).sum(0))
    B_squared = property(lambda s: (s.B**2).sum(0))
    v_dot_B = property(lambda s: (s.v * s.B).sum(0))
    gamma = property(lambda s: 1 / np.sqrt(1 - s.v_squared))
    b_squared = property(lambda s: s.B_squared / s.gamma**2 + s.v_dot_B**2)
    alfven_squared = property(lambda s: s.b_squared / (s.rho * s.enthalpy + s.b_squared))

    @property
    def enthalpy(self):
        theta, index = self.p / self.rho, self.data.ds.gamma
        return 1 + index / (index - 1) * theta if index else 2.5 * theta + np.hypot(1.5 * theta, 1)

    @property
    def sound_squared(self):
        theta, index, h = self.p / self.rho, self.data.ds.gamma, self.enthalpy
        return (index or (5 * h - 8 * theta) / (3 * (h - theta))) * theta / h

    def mach(self, wave_squared):
        """The ratio of the four-velocities of the flow and of a wave."""
        return self.gamma * np.sqrt(self.v_squared * (1 / wave_squared - 1))

    def momentum(self, n):
        return (self.rho * self.enthalpy * self.gamma**2 + self.B_squared) * self.v[n] - self.v_dot_B * self.B[n]


def formulas(axes):
    """Map yt's names to its Gaussian units and to our formulas."""
    table = {
        "density": ("g/cm**3", lambda s: s.rho),
        "pressure": ("dyn/cm**2", lambda s: s.p),
        "lorentz_factor": ("", lambda s: s.gamma),
        "four_velocity_t": ("cm/s", lambda s: s.gamma),
        "four_velocity_magnitude": ("cm/s", lambda s: s.gamma * np.sqrt(s.v_squared)),
        "mass": ("g", lambda s: s.rho * s.gamma * s.volume),
        "cell_mass": ("g", lambda s: s.rho * s.gamma * s.volume),
        "kinetic_energy_density": ("erg/cm**3", lambda s: s.rho * s.gamma**3 * s.v_squared / (s.gamma + 1)),
        "specific_thermal_energy": ("erg/g", lambda s: s.enthalpy - 1 - s.p / s.rho),
        "magnetic_field_strength": ("gauss", lambda s: np.sqrt(4 * np.pi * s.B_squared)),
        "magnetic_energy_density": ("erg/cm**3", lambda s: s.B_squared / 2),
        "magnetic_pressure": ("dyn/cm**2", lambda s: s.b_squared / 2),
        "plasma_beta": ("", lambda s: 2 * s.p / s.b_squared),
        "sound_speed": ("cm/s", lambda s: np.sqrt(s.sound_squared)),
        "alfven_speed": ("cm/s", lambda s: np.sqrt(s.alfven_squared)),
        "mach_number": ("", lambda s: s.mach(s.sound_squared)),
        "mach_alfven": ("", lambda s: s.mach(s.alfven_squared)),
    }
    for n, axis in enumerate(axes):
        table[f"velocity_{axis}"] = ("cm/s", lambda s, n=n: getattr(s, f"v{n + 1}"))
        table[f"magnetic_field_{axis}"] = ("gauss", lambda s, n=n: np.sqrt(4 * np.pi) * getattr(s, f"B{n + 1}"))
        table[f"four_velocity_{axis}"] = ("cm/s", lambda s, n=n: s.gamma * s.v[n])
        table[f"momentum_density_{axis}"] = ("g/(cm**2*s)", lambda s, n=n: s.momentum(n))
        table[f"momentum_{axis}"] = ("g*cm/s", lambda s, n=n: s.momentum(n) * s.volume)
    return table


class RmhdFieldInfo(FieldInfoContainer):
    """yt adds its own formula only for a name that is still free."""

    def setup_fluid_fields(self):
        axes = self.ds.coordinates.axis_order
        for name, (units, formula) in formulas(axes).items():
            self.add_formula(name, units, formula)
        # yt's own magnitudes leave out the components along absent directions.
        for name, prefix, units in (("velocity", "relative_", "cm/s"), ("magnetic_field", "relative_", "gauss"), ("vorticity", "", "1/s")):
            components = [("gas", f"{prefix}{name}_{axis}") for axis in axes]
            self.add_formula(f"{name}_magnitude", units, lambda s, fields=components: np.sqrt(sum(s.data[f].d ** 2 for f in fields)))

    def add_formula(self, name, units, formula):
        def evaluate(field, data):
            with np.errstate(invalid="ignore", divide="ignore"):  # yt tries each formula on speeds above 1
                return data.ds.arr(np.array(formula(State(data))), units)

        self.add_field(("gas", name), evaluate, sampling_type="local", units=units)


class RmhdGrid(AMRGridPatch):
    _id_offset = 0


class RmhdStretchedGrid(StretchedGrid):
    _id_offset = 0


class RmhdIndex(GridIndex):
    """The base mesh is one grid, and so is each granule."""

    grid = RmhdGrid

    def __init__(self, ds, dataset_type="rmhd"):
        self.dataset_type, self.dataset = dataset_type, weakref.proxy(ds)
        self.index_filename, self.directory = ds.parameter_filename, os.path.dirname(ds.parameter_filename)
        self.float_type = np.float64
        super().__init__(ds, dataset_type)

    def _detect_output_fields(self):
        self.field_list = [("gdf", name) for name in self.ds.stored]

    def _count_grids(self):
        self.num_grids = sum(len(granules) for granules in self.ds.granules)

    def _parse_index(self):
        ds, grids, below = self.ds, [], {}
        for level, granules in enumerate(ds.granules):
            size, made = np.where(ds.domain_dimensions > 1, GRANULE, 1) if level else ds.domain_dimensions, {}
            for place, granule in enumerate(granules):
                grid = made[tuple(granule)] = self.new_grid(len(grids), level, GRANULE * granule, size)
                grid.place, grid.Children = place, []
                grid.Parent = below[tuple(granule // 2) if level > 1 else (0, 0, 0)] if level else None
                grids.append(grid)
            below = made
        self.grids = np.empty(len(grids), dtype=object)
        for grid in grids:
            self.grids[grid.id] = grid
        self.max_level = len(ds.granules) - 1

    def new_grid(self, number, level, start, size):
        faces = [self.ds.faces(level, axis, start[axis] + np.arange(size[axis] + 1)) for axis in range(3)]
        grid = RmhdStretchedGrid(number, map(np.diff, faces), index=self) if self.ds.is_stretched else RmhdGrid(number, index=self)
        lower, upper = np.array([(along[0], along[-1]) for along in faces]).T
        self.grid_left_edge.d[number], self.grid_right_edge.d[number], self.grid_dimensions[number] = lower, upper, size
        grid.filename, grid.Level, grid.start_index, grid.Parent = self.index_filename, level, start, None
        grid._prepare_grid()
        grid.dds = self.ds.arr((upper - lower) / size, self.grid_left_edge.units)
        return grid

    def _populate_grid_objects(self):
        for grid in self.grids[1:]:
            grid.Parent.Children.append(grid)

    def _icoords_to_fcoords(self, icoords, ires, axes=None):
        """Give the centres and the widths of cells, for projections."""
        ends = np.empty((2, *icoords.shape))
        for level in np.unique(ires):
            for n, axis in enumerate((0, 1, 2) if axes is None else axes):
                cells = icoords[ires == level, n]
                ends[:, ires == level, n] = [self.ds.faces(level, axis, cells + side) for side in (0, 1)]
        return ends.mean(0), ends[1] - ends[0]


class RmhdIOHandler(BaseIOHandler):
    _dataset_type = "rmhd"

    def io_iter(self, chunks, fields):
        with h5py.File(self.ds.parameter_filename, "r") as f:
            arrays = {}
            for grid in (grid for chunk in chunks for grid in chunk.objs):
                for field in fields:
                    path = f"levels/{grid.Level}/{field[1]}" if grid.Level else field[1]
                    if path not in arrays:
                        arrays[path] = f[path]
                    yield field, grid, np.asarray(arrays[path][grid.place if grid.Level else ...], "f8").T


class RmhdDataset(GDFDataset):
    """As a kind of GDFDataset it takes that one's place in yt.load."""

    _index_class = RmhdIndex
    _field_info_class = RmhdFieldInfo

    def __init__(self, filename, **options):
        super().__init__(filename, dataset_type="rmhd", **options)

    @classmethod
    def _is_valid(cls, filename, *args, **kwargs):
        if not h5py.is_hdf5(filename):
            return False
        with h5py.File(filename, "r") as f:
            return f.attrs.get("software") == b"rmhd" and "faces" in f

    @cached_property
    def unique_identifier(self):
        return f"{self.parameter_filename} {os.stat(self.parameter_filename).st_mtime_ns}"

    def _set_code_unit_attributes(self):
        self.length_unit, self.mass_unit, self.time_unit = self.quan(1.0, "cm"), self.quan(1.0, "g"), self.quan(1.0, "s")

    def _parse_parameter_file(self):
        with h5py.File(self.parameter_filename, "r") as f:
            header = dict(f.attrs)
            self.base_faces = [f["faces"][axis][:] for axis in "xyz"]
            finer = range(1, header.get("finest_level", 0) + 1)
            self.granules = [np.zeros((1, 3), "i8")] + [f[f"levels/{level}/granules"][:] for level in finer]
            self.finer_faces = {}
            for level in finer:
                for axis in np.flatnonzero(header["stretched"]):
                    indices, first = np.unique(GRANULE * self.granules[level][:, [axis]] + np.arange(GRANULE + 1), return_index=True)
                    self.finer_faces[level, axis] = indices, f[f"levels/{level}/faces/{'xyz'[axis]}"][:].ravel()[first]
        geometry, azimuth = GEOMETRIES[header.get("geometry", b"cartesian").decode()]
        if azimuth:
            self.base_faces[azimuth] = np.array([0, 2 * np.pi])
        self.parameters.update(header)
        self.geometry, self.is_stretched = GEOMETRY_TRANS[geometry], np.any(header.get("stretched", 0))
        self.stored = header["fields"].decode().split()
        self.domain_left_edge, self.domain_right_edge = np.array([(along[0], along[-1]) for along in self.base_faces]).T
        self.domain_dimensions = header["cells"]
        self.dimensionality = int(np.flatnonzero(header["cells"] > 1)[-1]) + 1
        self._periodicity = tuple(bool(flag) for flag in header["periodic"] | (header["cells"] == 1))
        self.current_time, self.gamma = header["time"], float(header["gamma"]) or None
        self.refine_by, self.cosmological_simulation = 2, 0

    def faces(self, level, axis, indices):
        """Place some faces of a level's mesh."""
        if (level, axis) in self.finer_faces:
            return np.interp(indices, *self.finer_faces[level, axis])
        base = self.base_faces[axis]
        return np.interp(indices / 2**level if len(base) > 2 else indices, np.arange(len(base)), base)

    def create_field_info(self):
        super().create_field_info()
        # yt's ghost cells take every direction up to the last active one to be refined.
        has_gap = len(self.granules) > 1 and (self.domain_dimensions[: self.dimensionality] == 1).any()
        wrong = NEWTONIAN + (DIFFERENCES if self.is_stretched or has_gap else ())
        for field in [f for f in self.field_info if f[0] == "gas" and any(word in f[1] for word in wrong)]:
            del self.field_info[field]
        self.derived_field_list = [field for field in self.derived_field_list if field in self.field_info]

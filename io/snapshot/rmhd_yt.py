"""Open rmhd's snapshots in yt, whose own reader of them knows no stretched mesh.

    from rmhd_yt import load
    ds = load("snap_00001.h5")

rmhd writes this file beside such snapshots. One copy serves for all runs.
"""
import os
from typing import Any, Union

import h5py
import numpy as np
import yt

# yt's name for each geometry, and for its axes in rmhd's order.
GEOMETRIES = {
    "cartesian": ("cartesian", ("x", "y", "z")),
    "cylindrical": ("polar", ("r", "theta", "z")),
    "spherical": ("spherical", ("r", "theta", "phi")),
}


def load(path: Union[str, os.PathLike]) -> Any:
    """Return a snapshot or view as a yt dataset. One on a stretched mesh is read into memory."""
    with h5py.File(path, "r") as f:
        if "gridded_data_format" in f:
            return yt.load(path)
        geometry, axes = GEOMETRIES[f.attrs["geometry"].decode()]
        faces = [f["faces"][axis][:] for axis in "xyz"]
        if geometry != "cartesian":
            azimuth = 1 if geometry == "polar" else 2
            faces[azimuth] = np.array([0, 2 * np.pi])
        fields = {name: np.asarray(f[name], "f8").T for name in f.attrs["fields"].decode().split()}
        ds = yt.load_uniform_grid(
            with_standard_names(fields, axes),
            f.attrs["cells"],
            bbox=np.array([(along[0], along[-1]) for along in faces]),
            cell_widths=[np.diff(along) for along in faces],
            geometry=geometry,
            periodicity=tuple(bool(flag) for flag in f.attrs["periodic"]),
            sim_time=f.attrs["time"],
        )
    ds.fluid_types += ("gdf",)
    return ds


def with_standard_names(fields: dict, axes: tuple) -> dict:
    """Give each field under our name without units, and under yt's name in its Gaussian units."""
    standard = {"rho": ("density", "g/cm**3", 1), "p": ("pressure", "erg/cm**3", 1)}
    for number, axis in enumerate(axes, 1):
        standard[f"v{number}"] = (f"velocity_{axis}", "cm/s", 1)
        standard[f"B{number}"] = (f"magnetic_field_{axis}", "gauss", np.sqrt(4 * np.pi))
    data = {("gdf", name): (values, "") for name, values in fields.items()}
    for name in fields.keys() & standard.keys():
        alias, units, factor = standard[name]
        data["gas", alias] = (fields[name] if factor == 1 else factor * fields[name], units)
    return data

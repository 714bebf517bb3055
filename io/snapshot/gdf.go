package snapshot

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

// writeGridDataFormat adds the groups by which yt opens the file: one grid,
// whose fields are hard links to the datasets.
func writeGridDataFormat(file *hdf5.File, h Header, fields []string, view string) {
	const format, grid = "/gridded_data_format", "/data/grid_0000000000"
	for _, group := range []string{format, "/data", grid, "/field_types", "/particle_types"} {
		file.CreateGroup(group)
	}
	hdf5.SetNumber(file, format, "format_version", 1.0)
	file.SetText(format, "data_software", software)
	writeSimulationParameters(file, h, view)
	hdf5.WriteWhole(file, "grid_dimensions", []int{1, 3}, cellCounts(h.Mesh)...)
	hdf5.WriteWhole[int64](file, "grid_left_index", []int{1, 3}, 0, 0, 0)
	hdf5.WriteWhole[int64](file, "grid_level", []int{1}, 0)
	hdf5.WriteWhole[int64](file, "grid_parent_id", []int{1}, -1)
	hdf5.WriteWhole[int64](file, "grid_particle_count", []int{1, 1}, 0)
	describe := func(dataset, name string) (group string) {
		file.Link(dataset, grid+"/"+name)
		group = "/field_types/" + name
		file.CreateGroup(group)
		file.SetText(group, "field_name", name)
		hdf5.SetNumber[int64](file, group, "staggering", 0)
		return group
	}
	for _, dataset := range fields {
		describe(dataset, dataset)
		if name, units := standardField(dataset); name != "" && !slices.Contains(fields, name) {
			file.SetText(describe(dataset, name), "field_units", units)
		}
	}
}

// standardField returns the name and units by which yt knows a field, or "".
// Its formulas are Gaussian, so our unit of B is √(4π) of its own. On a curved
// mesh yt itself renames the components.
func standardField(dataset string) (name, units string) {
	switch dataset {
	case "rho":
		return "density", "g/cm**3"
	case "p":
		return "pressure", "erg/cm**3"
	case "v1", "v2", "v3":
		return "velocity_" + decomp.AxisName(int(dataset[1]-'1')), "cm/s"
	case "B1", "B2", "B3":
		return "magnetic_field_" + decomp.AxisName(int(dataset[1]-'1')), fmt.Sprint(math.Sqrt(4*math.Pi), "*gauss")
	}
	return "", ""
}

func writeSimulationParameters(file *hdf5.File, h Header, view string) {
	const group = "/simulation_parameters"
	const periodic, open, xFastest = 0, 2, 1
	var dimensionality int64
	var boundaries []int64
	for axis := range 3 {
		if h.Mesh.Active(axis) {
			dimensionality = int64(axis + 1)
		}
		if h.Periodic[axis] || !h.Mesh.Active(axis) {
			boundaries = append(boundaries, periodic, periodic)
		} else {
			boundaries = append(boundaries, open, open)
		}
	}
	file.CreateGroup(group)
	lower, upper := h.Mesh.Lower, h.Mesh.Upper
	if phi := h.Mesh.Geometry.Azimuth(); phi >= 0 {
		// yt calls r, φ, z polar: its cylindrical coordinates are r, z, φ.
		const polar, spherical = 1, 3
		hdf5.SetNumber(file, group, "geometry", []int64{decomp.Cylindrical: polar, decomp.Spherical: spherical}[h.Mesh.Geometry])
		lower[phi], upper[phi] = 0, 2*math.Pi
	}
	hdf5.SetNumber(file, group, "dimensionality", dimensionality)
	hdf5.SetNumbers(file, group, "domain_dimensions", cellCounts(h.Mesh)...)
	hdf5.SetNumbers(file, group, "domain_left_edge", lower[:]...)
	hdf5.SetNumbers(file, group, "domain_right_edge", upper[:]...)
	hdf5.SetNumbers(file, group, "boundary_conditions", boundaries...)
	hdf5.SetNumber(file, group, "current_time", h.Time)
	hdf5.SetNumber[int64](file, group, "field_ordering", xFastest)
	hdf5.SetNumber[int64](file, group, "refine_by", 2)
	hdf5.SetNumber[int64](file, group, "num_ghost_zones", 0)
	hdf5.SetNumber[int64](file, group, "cosmological_simulation", 0)
	// yt tells open files apart by this.
	text := fmt.Appendln(nil, h.Mesh.Cells, h.Mesh.Lower, h.Mesh.Upper, h.Periodic, h.Time, h.Step, h.Gamma, h.Case)
	identity := sha256.Sum256(append(text, view...))
	file.SetText(group, "unique_identifier", fmt.Sprintf("%x", identity[:8]))
}

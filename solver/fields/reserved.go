package fields

import (
	"slices"
	"strings"
)

// Structural returns the names of what snapshots and checkpoints hold at their root besides fields.
func Structural() []string {
	return []string{
		"x", "y", "z", "faces", "case", "progress", "run",
		"data", "field_types", "particle_types", "gridded_data_format", "simulation_parameters",
		"grid_dimensions", "grid_left_index", "grid_level", "grid_parent_id", "grid_particle_count",
	}
}

// OfLevels returns the names that the files and tables of a refined run keep for themselves besides.
func OfLevels() []string { return []string{"level", "levels", "granules"} }

// Reserved returns the names that files keep for themselves, so that no tracer may
// have them: the Structural ones, and those by which yt knows the fields.
func Reserved() []string {
	names := slices.Concat(Structural(), []string{"density", "pressure"})
	for _, axis := range []string{"x", "y", "z", "r", "theta", "phi"} {
		names = append(names, "velocity_"+axis, "magnetic_field_"+axis)
	}
	return names
}

// Computed returns the names of what no file stores, but plots and tables compute from a snapshot.
func Computed() []string {
	return strings.Fields(`bmag speed temperature beta sigma sigma_cold mach
		current current1 current2 current3 J1 J2 J3 Jx Jy Jz vorticity vorticity1 vorticity2 vorticity3
		vr vtheta vphi Br Btheta Bphi Jr Jtheta Jphi`)
}

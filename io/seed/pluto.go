package seed

import (
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// swapped exchanges PLUTO's names of the second and third components, and leaves other names. It is its own inverse.
func swapped(name string) string {
	if !slices.Contains([]string{"vx2", "vx3", "bx2", "bx3"}, strings.ToLower(name)) {
		return name
	}
	return strings.NewReplacer("2", "3", "3", "2").Replace(name)
}

// swapsComponents reports whether the file's vx2 and Bx2 lie along z, and vx3 and Bx3 along φ. So they
// do in PLUTO's cylindrical geometry, which has at most two dimensions. Its polar geometry has our order.
func swapsComponents(file *snapshot.File, c *casefile.Case) (bool, error) {
	stored := file.Fields()
	at := slices.IndexFunc(stored, func(name string) bool { return swapped(name) != name })
	isAffected := func(name string) bool { return slices.Contains([]string{"v2", "v3", "B2", "B3"}, name) }
	if !file.Plain || c.Problem.Mesh.Geometry != decomp.Cylindrical || at < 0 || !slices.ContainsFunc(c.Seed.Fields, isAffected) {
		return false, nil
	}
	dimensions := file.Dimensions(stored[at])
	if dimensions == 1 {
		return false, fmt.Errorf("in 1D nothing shows whether %s lies along phi or z, which PLUTO's polar and cylindrical geometries "+
			"number differently: name the components along phi v2 and B2, and those along z v3 and B3", stored[at])
	}
	return dimensions == 2 && !strings.EqualFold(file.Centres[2], "x3"), nil
}

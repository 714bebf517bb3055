package snapshot

import (
	"math"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

const (
	// facesGroup holds the coordinates of the cell faces, which XDMF needs.
	facesGroup = "/faces"
	// cornersName holds, for a mesh in r and θ, each corner's distance from the axis and height.
	cornersName = facesGroup + "/corners"
)

func facesName(axis int) string { return facesGroup + "/" + decomp.AxisName(axis) }

func isStretched(mesh decomp.Mesh) bool { return mesh.Stretch != [3]decomp.Stretch{} }

// hasCorners reports whether the mesh is not a rectangle in a plane through the axis.
func hasCorners(mesh decomp.Mesh) bool { return mesh.Geometry == decomp.Spherical && mesh.Active(1) }

// coordinateBytes is about what writeCoordinates stores.
func coordinateBytes(mesh decomp.Mesh) int {
	return 2 * 8 * (mesh.Cells[0] + mesh.Cells[1] + mesh.Cells[2])
}

// cornerCount is the number of values that writeCorners stores.
func cornerCount(mesh decomp.Mesh) int {
	if !hasCorners(mesh) {
		return 0
	}
	return 2 * (mesh.Cells[0] + 1) * (mesh.Cells[1] + 1)
}

// faceCount returns how many faces a block supplies: those below its cells, and the mesh's last.
func faceCount(mesh decomp.Mesh, block decomp.Block, axis int) int {
	switch {
	case block.CellCount() == 0:
		return 0
	case block.Start[axis]+block.Size[axis] == mesh.Cells[axis]:
		return block.Size[axis] + 1
	}
	return block.Size[axis]
}

// writeCoordinates stores centres and faces. The blocks along an edge of the
// mesh supply them, since in 1D a whole axis is as large as a whole field.
func (f *Folder) writeCoordinates(file *hdf5.File, mesh decomp.Mesh) {
	file.CreateGroup(facesGroup)
	block := f.block(mesh)
	for axis, cells := range mesh.Cells {
		write := func(name string, length, count int, position func(axis, i int) float64) {
			start := block.Start[axis]
			if block.CellCount() == 0 || block.Start[(axis+1)%3] != 0 || block.Start[(axis+2)%3] != 0 {
				count = 0
			}
			values := f.scratch(count)
			for i := range values {
				values[i] = position(axis, start+i)
			}
			hdf5.Write(file, name, []int{length}, hdf5.Box{Start: []int{start}, Count: []int{count}}, values)
		}
		write(decomp.AxisName(axis), cells, block.Size[axis], mesh.Center)
		write(facesName(axis), cells+1, faceCount(mesh, block, axis), mesh.Face)
	}
}

// writeLevelFaces stores the faces of each granule along the stretched axes, where they do not follow from its index.
func writeLevelFaces(file *hdf5.File, h Header) {
	for level := 1; level <= h.Levels().Finest() && isStretched(h.Mesh); level++ {
		mesh, granules := h.Mesh.Refined(level), h.Refined.Granules(level)
		file.CreateGroup(levelGroup(level) + facesGroup)
		for axis, stretch := range mesh.Stretch {
			if !stretch.IsSet() {
				continue
			}
			faces := make([]float64, 0, len(granules)*(decomp.Granule+1))
			for _, granule := range granules {
				for i := range decomp.Granule + 1 {
					faces = append(faces, mesh.Face(axis, granule[axis]*decomp.Granule+i))
				}
			}
			hdf5.WriteWhole(file, levelGroup(level)+facesName(axis), []int{len(granules), decomp.Granule + 1}, faces...)
		}
	}
}

// levelFaceBytes is about what writeLevelFaces stores.
func (f *Folder) levelFaceBytes(h Header) (bytes int) {
	const structureBytes = 2 << 10
	for _, granules := range granuleLists(h.Levels()) {
		for _, stretch := range h.Mesh.Stretch {
			if stretch.IsSet() {
				bytes += structureBytes + int(f.Tuning.Alignment) + 8*(decomp.Granule+1)*len(granules)
			}
		}
	}
	return bytes
}

// writeCorners stores the points of a spherical mesh, which XDMF cannot compute.
func (f *Folder) writeCorners(file *hdf5.File, mesh decomp.Mesh, single bool) {
	block := f.block(mesh)
	radii, angles := faceCount(mesh, block, 0), faceCount(mesh, block, 1)
	faces := shape{cells: [3]int{radii - 1, angles - 1}, axes: []int{0, 1}}.faces(mesh, block.Start)
	values := corners(f.scratch(2 * radii * angles)[:0], faces[0], faces[1])
	box := hdf5.Box{Start: []int{block.Start[1], block.Start[0], 0}, Count: []int{angles, radii, 2}}
	writeArray(file, cornersName, []int{mesh.Cells[1] + 1, mesh.Cells[0] + 1, 2}, box, values, single)
}

// corners appends the distance from the axis and the height of each corner, with the radius fastest.
func corners(list, radii, angles []float64) []float64 {
	for _, angle := range angles {
		sin, cos := math.Sincos(angle)
		for _, r := range radii {
			list = append(list, r*sin, r*cos)
		}
	}
	return list
}

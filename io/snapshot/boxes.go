package snapshot

import (
	"fmt"
	"html"
	"io"
	"slices"
	"strconv"
	"strings"

	"rmhd/decomp"
)

// boxesSuffix follows the name of a refined snapshot in that of its own XDMF file. That lists
// the boxes of uncovered cells, each as a grid whose values are parts of the snapshot's arrays.
const boxesSuffix = ".xdmf"

// viewedBox is a box of uncovered cells on a level.
type viewedBox struct {
	decomp.Block
	// It is the same part of count granules, which lie stride apart in their list from first on, and are stacked along the slowest axis.
	first, stride, count int
}

// uncoveredBoxes returns those of a level. Each costs a viewer some time, so it joins what it can.
func uncoveredBoxes(levels *decomp.Levels, level int) (boxes []viewedBox) {
	add := func(held decomp.Block, place int) {
		var bricks []decomp.Block
		for brick := range held.InBricks().Cells() {
			if !levels.Covers(level, brick) {
				bricks = append(bricks, held.Overlap(levels.Box(brick, decomp.Brick)))
			}
		}
		for _, box := range decomp.Merge(bricks, decomp.Unbounded()) {
			boxes = append(boxes, viewedBox{box, place, 1, 1})
		}
	}
	if level == 0 {
		add(decomp.Block{Size: levels.Mesh.Cells}, 0)
		return boxes
	}
	for place, granule := range levels.Granules(level) {
		add(levels.Box(granule, decomp.Granule), place)
	}
	slowest := 2
	for !levels.Mesh.Active(slowest) {
		slowest--
	}
	return stacked(boxes, slowest)
}

// stacked joins the boxes that follow each other through whole granules along an axis, at even steps of their list.
func stacked(boxes []viewedBox, axis int) (stacks []viewedBox) {
	tops := map[decomp.Block]int{} // the stack that a box would continue
	for _, box := range boxes {
		i, continues := tops[box.Block]
		if continues && (stacks[i].count == 1 || box.first == stacks[i].first+stacks[i].count*stacks[i].stride) {
			s := &stacks[i]
			s.stride, s.count, s.Size[axis] = (box.first-s.first)/s.count, s.count+1, s.Size[axis]+decomp.Granule
		} else {
			i, stacks = len(stacks), append(stacks, box)
		}
		if box.Size[axis] == decomp.Granule {
			tops[decomp.Block{Start: decomp.Moved(box.Start, axis, decomp.Granule), Size: box.Size}] = i
		}
	}
	return stacks
}

// selection is the box's part of a level's arrays, as Xdmf3 reads it: start, stride, count and the array's shape.
func (b viewedBox) selection(h Header, level int) string {
	start, stride, count := slowestFirst(b.Start), []int{1, 1, 1}, slowestFirst(b.Size)
	if level > 0 {
		for i := range start {
			start[i], count[i] = start[i]%decomp.Granule, min(count[i], decomp.Granule)
		}
		start, stride, count = slices.Insert(start, 0, b.first), slices.Insert(stride, 0, b.stride), slices.Insert(count, 0, b.count)
	}
	return strings.NewReplacer("] [", ":", "[", "", "]", "").Replace(fmt.Sprint(start, stride, count, h.levelShape(level)))
}

// writeBoxes writes the XDMF file of a refined snapshot.
func (f *Folder) writeBoxes(h Header, e entry) error {
	path := f.Path(e.index) + boxesSuffix
	return publish(path, writeSynced(path+unfinished, func(w io.Writer) {
		fmt.Fprintf(w, xdmfHead+collectionHead, e.time)
		for level := range h.Levels().Finest() + 1 {
			for _, box := range uncoveredBoxes(h.Levels(), level) {
				e.describeBox(w, h, level, box, f.family().name(e.index))
			}
		}
		fmt.Fprint(w, "</Grid>\n", xdmfTail)
	}))
}

// describeBox spends no bytes on indents, as there may be many boxes.
func (e entry) describeBox(w io.Writer, h Header, level int, box viewedBox, file string) {
	s := e.shape
	s.cells = box.Size
	listed := func(dimensions string, numbers ...float64) {
		fmt.Fprint(w, dataItem(dimensions, 8, "XML", strings.Trim(fmt.Sprintf("%.12g", numbers), "[]")))
	}
	topology, geometry := s.kinds()
	fmt.Fprintf(w, `<Grid Name="level %d"><Topology TopologyType="%s" Dimensions="%s"/><Geometry GeometryType="%s">`,
		level, topology, s.dimensions(1), geometry)
	if faces := s.faces(h.Mesh.Refined(level), box.Start); s.hasCorners {
		listed(s.dimensions(1)+" 2", corners(nil, faces[0], faces[1])...)
	} else {
		for _, along := range faces {
			listed(strconv.Itoa(len(along)), along...)
		}
	}
	fmt.Fprint(w, "</Geometry>\n<Attribute Name=\"level\" Center=\"Grid\">")
	listed("1", float64(level))
	selection, dimensions := box.selection(h, level), s.dimensions(0)
	for _, name := range e.fields {
		source := file + ":" + strings.TrimSuffix(levelGroup(level), "/") + "/" + name + "|" + selection
		fmt.Fprintf(w, "</Attribute>\n<Attribute Name=\"%s\" Center=\"Cell\">%s", html.EscapeString(name),
			dataItem(dimensions, e.cellBytes, "HDF", source))
	}
	fmt.Fprintln(w, "</Attribute></Grid>")
}

// faces lists those of the shape along each of its axes, if it starts at a cell of a mesh.
func (s shape) faces(mesh decomp.Mesh, start [3]int) [][]float64 {
	faces := make([][]float64, len(s.axes))
	for n, axis := range s.axes {
		for i := range s.cells[axis] + 1 {
			faces[n] = append(faces[n], mesh.Face(axis, start[axis]+i))
		}
	}
	return faces
}

package snapshot

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"rmhd/decomp"
)

// entry is what the XDMF index says of one snapshot.
type entry struct {
	index     int
	time      float64
	shape     shape
	fields    []string
	cellBytes int
}

// shape is how a mesh is drawn. A curved one shows as a plane through its axis, which points up.
type shape struct {
	cells [3]int
	// axes are those of the mesh that become the viewer's x, y and z.
	axes       []int
	hasCorners bool
}

// shapeOf draws a view's slice across z as a layer of cells, so that it lies where it was cut.
func shapeOf(mesh decomp.Mesh, view string) shape {
	isCut := view != "" && mesh.Geometry == decomp.Cartesian && [2]float64{mesh.Lower[2], mesh.Upper[2]} != [2]float64{-0.5, 0.5}
	s := shape{cells: mesh.Cells, axes: []int{0, 1}, hasCorners: hasCorners(mesh)}
	if mesh.Geometry == decomp.Cylindrical {
		s.axes = []int{0, 2}
	} else if mesh.Active(2) || isCut {
		s.axes = []int{0, 1, 2}
	}
	return s
}

// dimensions lists the cells along the axes, slowest first, with so many more along each.
func (s shape) dimensions(extra int) string {
	var counts []string
	for _, axis := range slices.Backward(s.axes) {
		counts = append(counts, strconv.Itoa(s.cells[axis]+extra))
	}
	return strings.Join(counts, " ")
}

func readEntry(path string, index int) (entry, error) {
	file, err := Open(path)
	if err != nil {
		return entry{}, err
	}
	e := entry{index: index, time: file.Time, shape: shapeOf(file.Mesh, file.View), fields: file.fields}
	e.cellBytes = file.datasets[e.fields[0]].ElementBytes
	return e, file.Close()
}

// writeIndex replaces run.xdmf, or a view's index, in one step, so that a viewer never sees half of it.
func (f *Folder) writeIndex() error {
	path := filepath.Join(f.Dir, cmp.Or(f.View, "run")+".xdmf")
	if len(f.series) == 0 {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	var text strings.Builder
	text.WriteString(xml.Header + "<Xdmf Version=\"2.0\">\n <Domain>\n")
	text.WriteString("  <Grid Name=\"run\" GridType=\"Collection\" CollectionType=\"Temporal\">\n")
	for _, e := range f.series {
		e.describe(&text, f.family().name(e.index))
	}
	text.WriteString("  </Grid>\n </Domain>\n</Xdmf>\n")
	return publish(path, writeSynced(path+unfinished, text.String()))
}

// writeSynced flushes the file, because a network file system may refuse the data only then.
func writeSynced(path, text string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Sync(), file.Close())
}

// describe writes the file as a rectilinear or curvilinear grid. One of ParaView's
// readers would lay the simpler 2DCoRectMesh in the y-z plane.
func (e entry) describe(text *strings.Builder, file string) {
	topology, geometry := "2DRectMesh", "VXVY"
	if e.shape.hasCorners {
		topology, geometry = "2DSMesh", "XY"
	} else if len(e.shape.axes) == 3 {
		topology, geometry = "3DRectMesh", "VXVYVZ"
	}
	item := func(dimensions string, bytes int, dataset string) {
		fmt.Fprintf(text, "     <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"%d\" Format=\"HDF\">%s:%s</DataItem>\n",
			dimensions, bytes, file, html.EscapeString(dataset))
	}
	text.WriteString("   <Grid Name=\"mesh\" GridType=\"Uniform\">\n")
	fmt.Fprintf(text, "    <Time Value=\"%v\"/>\n", e.time)
	fmt.Fprintf(text, "    <Topology TopologyType=\"%s\" Dimensions=\"%s\"/>\n", topology, e.shape.dimensions(1))
	fmt.Fprintf(text, "    <Geometry GeometryType=\"%s\">\n", geometry)
	if e.shape.hasCorners {
		item(e.shape.dimensions(1)+" 2", e.cellBytes, cornersName)
	} else {
		for _, axis := range e.shape.axes {
			item(strconv.Itoa(e.shape.cells[axis]+1), 8, facesName(axis))
		}
	}
	text.WriteString("    </Geometry>\n")
	for _, name := range e.fields {
		fmt.Fprintf(text, "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", html.EscapeString(name))
		item(e.shape.dimensions(0), e.cellBytes, "/"+name)
		text.WriteString("    </Attribute>\n")
	}
	text.WriteString("   </Grid>\n")
}

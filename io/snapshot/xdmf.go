package snapshot

import (
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"rmhd/decomp"
)

// entry is what run.xdmf says of one snapshot.
type entry struct {
	index     int
	time      float64
	cells     [3]int
	fields    []string
	cellBytes int
}

func readEntry(dir string, index int) (entry, error) {
	file, err := Open(filepath.Join(dir, Name(index)))
	if err != nil {
		return entry{}, err
	}
	e := entry{index: index, time: file.Time, cells: file.Mesh.Cells, fields: file.fields}
	e.cellBytes = file.datasets[e.fields[0]].ElementBytes
	return e, file.Close()
}

// writeIndex replaces run.xdmf in one step, so that a viewer never sees half of it.
func (f *Folder) writeIndex() error {
	path := filepath.Join(f.Dir, "run.xdmf")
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
		e.describe(&text)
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

// describe writes the snapshot as a rectilinear grid. One of ParaView's readers
// would lay the simpler 2DCoRectMesh in the y-z plane.
func (e entry) describe(text *strings.Builder) {
	axes, topology, geometry := 2, "2DRectMesh", "VXVY"
	if e.cells[2] > 1 {
		axes, topology, geometry = 3, "3DRectMesh", "VXVYVZ"
	}
	shape := func(extra int) string {
		counts := slowestFirst([3]int{e.cells[0] + extra, e.cells[1] + extra, e.cells[2] + extra})
		return strings.Trim(fmt.Sprint(counts[3-axes:]), "[]")
	}
	item := func(shape string, bytes int, dataset string) {
		fmt.Fprintf(text, "     <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"%d\" Format=\"HDF\">%s:%s</DataItem>\n",
			shape, bytes, Name(e.index), html.EscapeString(dataset))
	}
	text.WriteString("   <Grid Name=\"mesh\" GridType=\"Uniform\">\n")
	fmt.Fprintf(text, "    <Time Value=\"%v\"/>\n", e.time)
	fmt.Fprintf(text, "    <Topology TopologyType=\"%s\" Dimensions=\"%s\"/>\n", topology, shape(1))
	fmt.Fprintf(text, "    <Geometry GeometryType=\"%s\">\n", geometry)
	for axis := range axes {
		item(strconv.Itoa(e.cells[axis]+1), 8, facesGroup+"/"+decomp.AxisName(axis))
	}
	text.WriteString("    </Geometry>\n")
	for _, name := range e.fields {
		fmt.Fprintf(text, "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", html.EscapeString(name))
		item(shape(0), e.cellBytes, "/"+name)
		text.WriteString("    </Attribute>\n")
	}
	text.WriteString("   </Grid>\n")
}

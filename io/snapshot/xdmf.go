package snapshot

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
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
	// isRefined says that it has an XDMF file of its own, which the index includes.
	isRefined bool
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

// kinds names the shape as a rectilinear or curvilinear grid. One of ParaView's
// readers would lay the simpler 2DCoRectMesh in the y-z plane.
func (s shape) kinds() (topology, geometry string) {
	switch {
	case s.hasCorners:
		return "2DSMesh", "XY"
	case len(s.axes) == 3:
		return "3DRectMesh", "VXVYVZ"
	}
	return "2DRectMesh", "VXVY"
}

// readEntry also writes a refined snapshot's own XDMF file, if that is missing.
func (f *Folder) readEntry(index int) (entry, error) {
	file, err := Open(f.Path(index))
	if err != nil {
		return entry{}, err
	}
	e := entry{index: index, time: file.Time, shape: shapeOf(file.Mesh, file.View), isRefined: file.Levels().Finest() > 0}
	e.cellBytes = file.datasets[file.fields[0]].ElementBytes
	e.fields = slices.DeleteFunc(file.Fields(), func(name string) bool { return !file.HasOnLevels(name) })
	if _, missing := os.Stat(f.Path(index) + boxesSuffix); e.isRefined && missing != nil {
		err = f.writeBoxes(file.Header, e)
	}
	return e, errors.Join(err, file.Close())
}

// index is what rank 0 knows of run.xdmf, or of a view's index.
type index struct {
	entries []entry
	// length is that of the file as it was left, or 0 if it must be written anew.
	length int64
	// hasLevels says that some snapshot is refined. One of ParaView's readers then needs all to be collections.
	hasLevels bool
}

const (
	xdmfHead       = xml.Header + "<Xdmf Version=\"2.0\">\n <Domain>\n"
	xdmfTail       = " </Domain>\n</Xdmf>\n"
	indexHead      = xdmfHead + `  <Grid Name="run" GridType="Collection" CollectionType="Temporal">` + "\n"
	indexTail      = "  </Grid>\n" + xdmfTail
	collectionHead = `   <Grid Name="mesh" GridType="Collection" CollectionType="Spatial"><Time Value="%v"/>` + "\n"
)

func (f *Folder) indexPath() string { return filepath.Join(f.Dir, cmp.Or(f.View, "run")+".xdmf") }

// addToIndex lists a snapshot in place of any later ones. As a rule it writes only the end
// of the file, so that a frame costs the same however many came before.
func (f *Folder) addToIndex(e entry) error {
	old := f.index.entries
	kept, _ := slices.BinarySearchFunc(old, e.index, func(o entry, index int) int { return o.index - index })
	canAdd, length := kept == len(old) && (f.index.hasLevels || !e.isRefined), f.index.length
	f.index = index{entries: append(old[:kept], e), hasLevels: f.index.hasLevels}
	if found, err := os.Stat(f.indexPath()); err != nil || !canAdd || length == 0 || found.Size() != length {
		return f.writeIndex()
	}
	var text strings.Builder
	e.describe(&text, f.family().name(e.index), f.index.hasLevels)
	if err := insertBeforeTail(f.indexPath(), length, text.String()); err != nil {
		return fmt.Errorf("cannot write %s: %w", f.indexPath(), err)
	}
	f.index.length = length + int64(text.Len())
	return nil
}

// insertBeforeTail first claims the room with blanks, which XML allows after its last tag.
// So a full disk finds the file whole, and leaves it so.
func insertBeforeTail(path string, length int64, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(bytes.Repeat([]byte{' '}, len(text)), length)
	if err = cmp.Or(err, file.Sync()); err != nil {
		return errors.Join(err, file.Truncate(length), file.Close())
	}
	_, err = file.WriteAt([]byte(text+indexTail), length-int64(len(indexTail)))
	return errors.Join(err, file.Close())
}

// writeIndex replaces the whole file in one step.
func (f *Folder) writeIndex() error {
	path := f.indexPath()
	if len(f.index.entries) == 0 {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	var text strings.Builder
	text.WriteString(indexHead)
	f.index.hasLevels = slices.ContainsFunc(f.index.entries, func(e entry) bool { return e.isRefined })
	for _, e := range f.index.entries {
		e.describe(&text, f.family().name(e.index), f.index.hasLevels)
	}
	text.WriteString(indexTail)
	if err := publish(path, writeSynced(path+unfinished, func(w io.Writer) { fmt.Fprint(w, &text) })); err != nil {
		return err
	}
	f.index.length = int64(text.Len())
	return nil
}

// writeSynced flushes the file, because a network file system may refuse the data only then.
func writeSynced(path string, write func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file) // which keeps the first error
	write(buffered)
	return errors.Join(buffered.Flush(), file.Sync(), file.Close())
}

func dataItem(dimensions string, bytes int, format, content string) string {
	return fmt.Sprintf(`<DataItem Dimensions="%s" NumberType="Float" Precision="%d" Format="%s">%s</DataItem>`,
		dimensions, bytes, format, html.EscapeString(content))
}

// describe writes the file as one grid, or includes its boxes.
func (e entry) describe(text *strings.Builder, file string, isCollection bool) {
	if e.isRefined {
		const include = `   <include xmlns="http://www.w3.org/2001/XInclude" href="%s" xpointer="element(/1/1/1)"/>`
		fmt.Fprintf(text, include+"\n", file+boxesSuffix)
		return
	}
	topology, geometry := e.shape.kinds()
	item := func(dimensions string, bytes int, dataset string) {
		fmt.Fprintln(text, "    ", dataItem(dimensions, bytes, "HDF", file+":"+dataset))
	}
	if isCollection {
		fmt.Fprintf(text, collectionHead, e.time)
		defer text.WriteString("   </Grid>\n")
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

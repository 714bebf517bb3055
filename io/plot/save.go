package plot

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Save writes the figure as PNG, SVG or PDF, by the extension of the path. A
// figure that cannot be drawn leaves an existing file as it was.
func (f Figure) Save(path string) error {
	format := strings.ToLower(filepath.Ext(path))
	if format != ".png" && format != ".svg" && format != ".pdf" {
		return fmt.Errorf("%s: the name of a picture must end in .png, .svg or .pdf", path)
	}
	s, err := f.prepare(spans{})
	if err != nil {
		return err
	}
	var picture io.WriterTo
	switch format {
	case ".svg":
		picture = s.render(func(page vg.Point) vg.CanvasWriterTo { return vgsvg.New(page.X, page.Y) })
	case ".pdf":
		picture = s.render(func(page vg.Point) vg.CanvasWriterTo { return vgpdf.New(page.X, page.Y) })
	default:
		pixels, err := s.rasterize()
		if err != nil {
			return err
		}
		picture = vgimg.PngCanvas{Canvas: pixels}
	}
	return writeFile(path, func(w io.Writer) error {
		_, err := picture.WriteTo(w)
		return err
	})
}

func (s *sheet) render(open func(page vg.Point) vg.CanvasWriterTo) vg.CanvasWriterTo {
	page, areas := s.layout()
	canvas := open(page)
	s.draw(draw.New(canvas), areas)
	return canvas
}

func (s *sheet) rasterize() (*vgimg.Canvas, error) {
	page, areas := s.layout()
	if width, height := s.pixels(page.X), s.pixels(page.Y); width*height > maxPixels {
		return nil, fmt.Errorf("the picture would have %d x %d pixels: lower the resolution, or draw fewer panels", width, height)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(page.X, page.Y), vgimg.UseDPI(s.dpi))
	s.draw(draw.New(canvas), areas)
	return canvas, nil
}

func (s *sheet) pixels(l vg.Length) int { return int(l.Dots(float64(s.dpi)) + 0.5) }

func writeFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	return errors.Join(err, file.Close())
}

package plot

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"strings"

	"rmhd/internal/platform/whole"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Save writes the figure as PNG, SVG or PDF, by the extension of the path. A
// figure that cannot be drawn or written leaves an existing file as it was.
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
		picture = s.render(func(page vg.Point) vg.CanvasWriterTo { return svgCanvas{vgsvg.New(page.X, page.Y)} })
	case ".pdf":
		picture = s.render(func(page vg.Point) vg.CanvasWriterTo { return pdfCanvas{vgpdf.New(page.X, page.Y)} })
	default:
		pixels, err := s.rasterize()
		if err != nil {
			return err
		}
		picture = vgimg.PngCanvas{Canvas: pixels}
	}
	return whole.Write(path, func(w io.Writer) error {
		_, err := picture.WriteTo(w)
		return err
	})
}

// svgCanvas mends the type that gonum gives its PNG images, "image/jpg", which strict viewers leave blank.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var text bytes.Buffer
	if _, err := c.Canvas.WriteTo(&text); err != nil {
		return 0, err
	}
	n, err := w.Write(bytes.ReplaceAll(text.Bytes(), []byte("data:image/jpg;"), []byte("data:image/png;")))
	return int64(n), err
}

// pdfCanvas rights the images, which gonum's PDF draws upside down.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	bounds := picture.Bounds()
	flipped := image.NewRGBA(bounds)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			flipped.Set(x, bounds.Min.Y+bounds.Max.Y-1-y, picture.At(x, y))
		}
	}
	c.Canvas.DrawImage(area, flipped)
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

package plot

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"slices"
	"time"

	"rmhd/internal/platform/whole"
)

const gifTick = 10 * time.Millisecond

// SaveGIF writes an animation that shows each of count figures for the delay.
// Colour ranges and axes are the same in all frames, and cover them all; to find
// them it calls frame twice for each index.
func SaveGIF(path string, count int, delay time.Duration, frame func(index int) (Figure, error)) error {
	if count < 1 {
		return errors.New("an animation needs at least one frame")
	}
	shared := spans{}
	prepare := func(index int) (*sheet, error) {
		figure, err := frame(index)
		if err != nil {
			return nil, err
		}
		return figure.prepare(shared)
	}
	for index := range count {
		if _, err := prepare(index); err != nil {
			return err
		}
	}
	var f film
	for index := range count {
		s, err := prepare(index)
		if err != nil {
			return err
		}
		canvas, err := s.rasterize()
		if err != nil {
			return err
		}
		pixels, ok := canvas.Image().(*image.RGBA)
		if !ok {
			return fmt.Errorf("cannot animate an image of type %T", canvas.Image())
		}
		if err := f.add(quantize(pixels, s.palette()), delay); err != nil {
			return err
		}
	}
	return whole.Write(path, f.write)
}

// film holds its frames compressed. The library's encoder of animations would need all their pixels at once.
type film struct {
	size   image.Point
	frames [][]byte
}

func (f *film) add(frame *image.Paletted, delay time.Duration) error {
	const headerBytes, trailerBytes = 13, 1 // with no palette for the whole file
	var still bytes.Buffer
	// Viewers slow down frames shorter than two ticks.
	err := gif.EncodeAll(&still, &gif.GIF{
		Image: []*image.Paletted{frame}, Delay: []int{max(2, int(delay/gifTick))},
		Config: image.Config{Width: frame.Rect.Dx(), Height: frame.Rect.Dy()},
	})
	if err != nil {
		return err
	}
	f.size = image.Pt(max(f.size.X, frame.Rect.Dx()), max(f.size.Y, frame.Rect.Dy()))
	f.frames = append(f.frames, bytes.Clone(still.Bytes()[headerBytes:still.Len()-trailerBytes]))
	return nil
}

func (f *film) write(w io.Writer) error {
	const noPalette, loopForEver, trailer = "\x00\x00\x00", "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00", ";"
	header := binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16([]byte("GIF89a"), uint16(f.size.X)), uint16(f.size.Y))
	for _, part := range slices.Concat([][]byte{header, []byte(noPalette + loopForEver)}, f.frames, [][]byte{[]byte(trailer)}) {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// palette holds greys for the lettering, the shades of the maps, and the colours
// of the curves with the tints of their edges. It is the same in every frame, and
// a single colour map fits in it whole, so nothing is dithered and nothing flickers.
func (s *sheet) palette() color.Palette {
	const size, greys, tints = 256, 16, 6
	var palette color.Palette
	add := func(c color.Color) {
		if len(palette) < size && !slices.Contains(palette, c) {
			palette = append(palette, c)
		}
	}
	add(notANumber())
	for level := range greys {
		add(color.Gray{Y: uint8(level * 255 / (greys - 1))})
	}
	var ramps []ramp
	for _, d := range s.drawings {
		switch d := d.(type) {
		case *mapDrawing:
			if !slices.Contains(ramps, *d.ramp) {
				ramps = append(ramps, *d.ramp)
			}
		case *graphDrawing:
			for _, p := range d.pens {
				for level := range tints {
					add(tint(curveColor(p.index), float64(level)/tints))
				}
			}
		}
	}
	room := size - len(palette)
	for _, r := range ramps {
		count := min(shades, room/len(ramps))
		for i := range count {
			add(r[i*(shades-1)/max(count-1, 1)])
		}
	}
	return palette
}

// tint mixes a share of white into a colour.
func tint(c color.RGBA, white float64) color.RGBA {
	mix := func(v uint8) uint8 { return v + uint8(white*float64(255-v)) }
	return color.RGBA{mix(c.R), mix(c.G), mix(c.B), 255}
}

func quantize(pixels *image.RGBA, palette color.Palette) *image.Paletted {
	frame := image.NewPaletted(pixels.Rect, palette)
	nearest := map[color.RGBA]uint8{}
	for i := range frame.Pix {
		c := color.RGBA{pixels.Pix[4*i], pixels.Pix[4*i+1], pixels.Pix[4*i+2], 255}
		index, known := nearest[c]
		if !known {
			index = uint8(palette.Index(c))
			nearest[c] = index
		}
		frame.Pix[i] = index
	}
	return frame
}

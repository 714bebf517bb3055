package plot

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"maps"
	"slices"
	"time"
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
	var film gif.GIF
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
		film.Image = append(film.Image, quantize(pixels))
		// Viewers slow down frames shorter than two ticks.
		film.Delay = append(film.Delay, max(2, int(delay/gifTick)))
		film.Config.Width = max(film.Config.Width, pixels.Rect.Dx())
		film.Config.Height = max(film.Config.Height, pixels.Rect.Dy())
	}
	return writeFile(path, func(w io.Writer) error { return gif.EncodeAll(w, &film) })
}

// quantize keeps greys for the lettering and the most frequent other colours.
// A colour map has few enough shades to survive exactly, so nothing is dithered.
func quantize(pixels *image.RGBA) *image.Paletted {
	const greys, paletteSize = 16, 256
	at := func(i int) color.RGBA { return color.RGBA{pixels.Pix[4*i], pixels.Pix[4*i+1], pixels.Pix[4*i+2], 255} }
	counts := map[color.RGBA]int{}
	for i := range len(pixels.Pix) / 4 {
		counts[at(i)]++
	}
	packed := func(c color.RGBA) int { return int(c.R)<<16 | int(c.G)<<8 | int(c.B) }
	popular := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], packed(a)-packed(b))
	})
	var palette color.Palette
	for level := range greys {
		palette = append(palette, color.Gray{Y: uint8(level * 255 / (greys - 1))})
	}
	for _, c := range popular[:min(len(popular), paletteSize-greys)] {
		palette = append(palette, c)
	}
	nearest := make(map[color.RGBA]uint8, len(popular))
	for _, c := range popular {
		nearest[c] = uint8(palette.Index(c))
	}
	frame := image.NewPaletted(pixels.Rect, palette)
	for i := range frame.Pix {
		frame.Pix[i] = nearest[at(i)]
	}
	return frame
}

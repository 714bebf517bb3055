package plot

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
)

// ColorNames lists the colour maps. In "heat", "ocean", "blackbody" and "gray"
// the perceived lightness (CIELAB L*) rises linearly with the value; "diverging"
// is Moreland's blue to red, and is centred on zero.
func ColorNames() []string { return []string{"heat", "ocean", "blackbody", "gray", "diverging"} }

// shades is odd, so that zero has its own, and small enough for a GIF's palette.
const shades = 235

type ramp [shades]color.RGBA

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// notANumber marks such cells in a green that no colour map has.
func notANumber() color.RGBA { return rgb(0x00ff00) }

func colorMap(name string) (palette.ColorMap, error) {
	switch strings.ToLower(name) {
	case "heat":
		return evenLightness(0x06051c, 0x3b1270, 0x8a2378, 0xd04648, 0xf58a1e, 0xf8cb48, 0xfdf8c0)
	case "ocean":
		return evenLightness(0x140c3c, 0x27408a, 0x20788e, 0x2ea884, 0x94d25a, 0xf8f4a0)
	case "blackbody":
		return moreland.BlackBody(), nil
	case "gray", "grey":
		return evenLightness(0x000000, 0xffffff)
	case "diverging":
		return moreland.SmoothBlueRed(), nil
	}
	return nil, fmt.Errorf("unknown colour map %q: choose from %s", name, strings.Join(ColorNames(), ", "))
}

func evenLightness(stops ...uint32) (palette.ColorMap, error) {
	controls := make([]color.Color, len(stops))
	for i, stop := range stops {
		controls[i] = rgb(stop)
	}
	return moreland.NewLuminance(controls)
}

// newRamp samples a colour map at warp(0), ..., warp(1).
func newRamp(name string, warp func(float64) float64) (*ramp, error) {
	colors, err := colorMap(name)
	if err != nil {
		return nil, err
	}
	colors.SetMin(0)
	colors.SetMax(1)
	var r ramp
	for i := range r {
		c, err := colors.At(warp(float64(i) / (shades - 1)))
		if err != nil {
			return nil, err
		}
		red, green, blue, _ := c.RGBA()
		r[i] = color.RGBA{uint8(red >> 8), uint8(green >> 8), uint8(blue >> 8), 255}
	}
	return &r, nil
}

// schlierenLight is the usual exponential shading, which brings out weak waves.
// It runs from 1 where the gradient is zero to 0 at the top of the range.
func schlierenLight(gradient float64) float64 {
	const contrast = 4
	return max(0, 1-math.Expm1(-contrast*gradient)/math.Expm1(-contrast))
}

func (r *ramp) at(fraction float64) color.RGBA {
	if math.IsNaN(fraction) {
		return notANumber()
	}
	return r[int(min(max(fraction*shades, 0), shades-1))]
}

// curveColor cycles through Okabe and Ito's colours, which colour-blind readers can tell apart.
func curveColor(index int) color.RGBA {
	colors := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x666666}
	return rgb(colors[index%len(colors)])
}

package plot

import (
	"image/color"
	"math"
	"slices"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Text is drawn as outlines, because gonum's PDF text has no Greek letters and
// its fonts lack most superscripts. It then also looks the same in every format.

const (
	plainDigits = "0123456789−/."
	superDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᐟ˙"
	subDigits   = "₀₁₂₃₄₅₆₇₈₉₋"

	// subscriptMark makes a subscript of the character after it.
	subscriptMark = '⸜'

	capHeight = 0.66 // of the font's size
	fontUnits = 2048 // the size at which outlines are loaded

	alignLeft, alignCenter, alignRight = 0, 0.5, 1
)

// glyph is one character, placed on a line of text whose size is 1.
type glyph struct {
	face       *sfnt.Font
	index      sfnt.GlyphIndex
	x, y       float64
	size       float64
	upsideDown bool
	missing    bool // from the font, so that a box stands in
}

func typeset(text string) (glyphs []glyph, width float64) {
	runes := []rune(text)
	for i, r := range runes {
		g := glyph{x: width, size: 1}
		if digit := slices.Index([]rune(superDigits), r); digit >= 0 {
			r, g.size, g.y = []rune(plainDigits)[digit], 0.72, 0.38
		} else if digit := slices.Index([]rune(subDigits), r); digit >= 0 {
			r, g.size, g.y = []rune(plainDigits)[digit], 0.72, -0.18
		} else if r == subscriptMark {
			r, g.size = ' ', 0
		} else if i > 0 && runes[i-1] == subscriptMark {
			g.size, g.y = 0.72, -0.18
		} else if r == '∇' {
			r, g.upsideDown, g.y = 'Δ', true, capHeight
		} else if unicode.IsSpace(r) {
			r = ' '
		}
		style := gonumplot.DefaultFont
		if isVariable(runes, i) {
			style.Style = xfont.StyleItalic
		}
		g.face = font.DefaultCache.Lookup(style, 1).Face
		// The fonts are built in and sound. A character that they lack has index 0.
		if g.index, _ = g.face.GlyphIndex(nil, r); g.index == 0 {
			g.face, g.missing = font.DefaultCache.Lookup(gonumplot.DefaultFont, 1).Face, true
			g.index, _ = g.face.GlyphIndex(nil, '□')
		}
		advance, _ := g.face.GlyphAdvance(nil, g.index, fixed.I(fontUnits), xfont.HintingNone)
		width += g.size * ems(advance)
		glyphs = append(glyphs, g)
	}
	return glyphs, width
}

// MissingCharacters returns the characters of a text that the font lacks. Each is drawn as a box.
func MissingCharacters(text string) string {
	glyphs, _ := typeset(text)
	var missing []rune
	for i, r := range []rune(text) {
		if glyphs[i].missing && !slices.Contains(missing, r) {
			missing = append(missing, r)
		}
	}
	return string(missing)
}

func ems(l fixed.Int26_6) float64 { return float64(l) / float64(fixed.I(fontUnits)) }

// isVariable reports whether character i is a letter that is not part of a word or a file name.
func isVariable(runes []rune, i int) bool {
	isLetter := func(r rune) bool { return unicode.IsLetter(r) && r != 'Δ' && r != 'Σ' } // those are operators
	inWord := func(j int) bool {
		return j >= 0 && j < len(runes) && (isLetter(runes[j]) || unicode.IsDigit(runes[j]) || slices.Contains([]rune("_-./'"), runes[j]))
	}
	return isLetter(runes[i]) && !inWord(i-1) && !inWord(i+1)
}

// trace appends the glyph's outline; place maps the line of text to the page.
func (g glyph) trace(path *vg.Path, place func(x, y float64) vg.Point) {
	segments, _ := g.face.LoadGlyph(nil, g.index, fixed.I(fontUnits), nil)
	up := -g.size // fonts count y downwards
	if g.upsideDown {
		up = g.size
	}
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for k, arg := range segment.Args {
			p[k] = place(g.x+g.size*ems(arg.X), g.y+up*ems(arg.Y))
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			pen = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			pen = p[0]
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
			pen = p[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
			pen = p[2]
		}
	}
}

func textWidth(text string, size vg.Length) vg.Length {
	_, width := typeset(text)
	return size * vg.Length(width)
}

// drawText puts the baseline through the anchor, with the share align of the text before it.
func drawText(c draw.Canvas, text string, size vg.Length, anchor vg.Point, align float64) {
	drawTurnedText(c, text, size, anchor, align, 0)
}

func drawTurnedText(c draw.Canvas, text string, size vg.Length, anchor vg.Point, align, angle float64) {
	glyphs, width := typeset(text)
	sin, cos := math.Sincos(angle)
	var path vg.Path
	for _, g := range glyphs {
		g.trace(&path, func(x, y float64) vg.Point {
			x -= align * width
			return anchor.Add(vg.Point{X: vg.Length(cos*x - sin*y), Y: vg.Length(sin*x + cos*y)}.Scale(size))
		})
	}
	if len(path) > 0 {
		c.SetColor(color.Black)
		c.Fill(path)
	}
}

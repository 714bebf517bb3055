package kerneltest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
)

// Benchmark times each variant on one row in cache, on each path.
func Benchmark(b *testing.B, kernels []Kernel) {
	for _, k := range kernels {
		for _, variant := range k.Variants {
			for _, path := range vector.Available() {
				b.Run(k.name(variant)+"/"+path.String(), func(b *testing.B) {
					newCall(k, variant, row.Width, rand.New(rand.NewPCG(1, 2))).time(b, path)
				})
			}
		}
	}
}

// time reports the fastest of many short bursts, which other work on the machine hardly changes.
// Each starts from the same data, so that a kernel which works in place stays in its usual range.
func (c *call) time(b *testing.B, path vector.Path) {
	const burst = 16
	var arguments []any
	for _, argument := range c.arguments {
		arguments = append(arguments, argument.Interface())
	}
	var rooms, saved [][]float64
	for _, buffer := range c.buffers {
		for field := range buffer.fields() {
			rooms, saved = append(rooms, buffer.room(field)), append(saved, slices.Clone(buffer.room(field)))
		}
	}
	fastest := time.Duration(math.MaxInt64)
	for b.Loop() {
		for i, room := range rooms {
			copy(room, saved[i])
		}
		start := time.Now()
		for range burst {
			c.Call(path, c.n, arguments)
		}
		fastest = min(fastest, time.Since(start))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(fastest)/float64(burst*c.n), "ns/cell")
}

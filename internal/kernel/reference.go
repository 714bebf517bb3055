package kernel

import (
	"math"

	"rmhd/internal/kernel/row"
)

// MaxOf reduces the results of a formula one by one, as a test's reference.
func MaxOf[T any](results []T) T { return reduced(results, math.Max) }

// SumOf is MaxOf for a sum.
func SumOf[T any](results []T) T {
	return reduced(results, func(a, b float64) float64 { return a + b })
}

func reduced[T any](results []T, fold func(a, b float64) float64) T {
	total := results[0]
	for _, result := range results[1:] {
		for i, x := range row.Words(&result) {
			row.Words(&total)[i] = fold(row.Words(&total)[i], x)
		}
	}
	return total
}

package snapshot

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/halo"
)

// checksum adds, modulo 2^64, a hash of each cell's bits and place in the mesh,
// so it does not depend on how the mesh is split. It is collective.
func checksum(comm halo.Comm, mine share, values []float64) int64 {
	block := mine.block
	var sum uint64
	for row := range block.Size[1] * block.Size[2] {
		j, k := block.Start[1]+row%block.Size[1], block.Start[2]+row/block.Size[1]
		first := decomp.Flatten([3]int{block.Start[0], j, k}, mine.cells)
		for i, v := range values[row*block.Size[0]:][:block.Size[0]] {
			sum += splitMix(math.Float64bits(v), uint64(first+i))
		}
	}
	var totals halo.Totals
	totals.Count[0] = int64(sum)
	halo.Reduce(comm, &totals)
	return totals.Count[0]
}

// splitMix is output n of Steele, Lea and Flood's SplitMix64 generator. It is
// one-to-one in the seed, so a change to any one cell changes the sum.
func splitMix(seed, n uint64) uint64 {
	z := seed + (n+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// digest covers everything that a checkpoint says, the checksums of
// its arrays included. Its recipe is part of the format.
func (m *manifest) digest() string {
	var data []byte
	integer := func(n int) { data = binary.LittleEndian.AppendUint64(data, uint64(n)) }
	float := func(v float64) { data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v)) }
	text := func(s string) { integer(len(s)); data = append(data, s...) }
	for axis := range 3 {
		integer(m.Mesh.Cells[axis])
		float(m.Mesh.Lower[axis])
		float(m.Mesh.Upper[axis])
		text(fmt.Sprint(m.Periodic[axis]))
	}
	integer(m.Step)
	float(m.Time)
	float(m.Gamma)
	text(m.Case)
	text(string(m.Run))
	text(string(m.Progress))
	for i, name := range m.Arrays {
		text(name)
		integer(int(m.Checksums[0][i]))
	}
	if m.Version >= 2 {
		integer(m.Version)
		text(lawNames()[m.Law])
		text(m.Mesh.Geometry.String())
		for axis, stretch := range m.Mesh.Stretch {
			text(fmt.Sprint(stretch.IsSet()))
			for i := 0; stretch.IsSet() && i < m.Mesh.Cells[axis]; i++ {
				float(m.Mesh.Face(axis, i))
				float(m.Mesh.Center(axis, i))
			}
		}
	}
	for below, granules := range granuleLists(m.Levels()) {
		integer(len(granules))
		for _, granule := range granules {
			integer(decomp.Flatten(granule, m.Refined.Bricks(below)))
		}
		for _, sum := range m.Checksums[below+1] {
			integer(int(sum))
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

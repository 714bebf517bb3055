//go:build !linux

package row

func adviseHugePages([]float64) {}

package vector

// CompilerFuses reports whether this build fuses multiply-adds in hand-written Go, as
// the compiler does for arm64 and GOAMD64=v3 unless the Makefile's flag stops it. The
// scalar code around the kernels then rounds otherwise than in other builds.
func CompilerFuses() bool {
	const x = 1 + 0x1p-30
	return multiplyAdd(x, x, -(1+0x1p-29)) != 0
}

//go:noinline
func multiplyAdd(a, b, c float64) float64 { return a*b + c }

package formula

import (
	"math"
	"slices"
)

// pieceLength is the most cells that one pass takes; a longer row is cut into
// pieces. It is no power of two, so that registers do not share cache sets.
const pieceLength = 520

// varying holds what differs from cell to cell in a row.
const varying = 1<<X | 1<<Cell | stateBit

// Row is a line of cells along x.
type Row struct {
	// X holds the cells' coordinates, and its length is the row's.
	X       []float64
	Y, Z, T float64
	// Cell holds each cell's CellKey, if the program uses Cell.
	Cell []float64
	// State holds a slice for each of the program's Variables.
	State [][]float64
}

// Rows runs a program on rows, one pass for each operation, with the bits of
// Program.Run. It is one thread's scratch space, and allocates nothing.
//
// What is the same along a row is computed once, and a term is computed again
// only if one of its inputs has changed: sin(x) is kept from row to row.
type Rows struct {
	program   *Program
	registers [][]float64
	// spread marks the registers that a pass reads. The others need only their first value.
	spread []bool
	// length is that of the last piece.
	length int
}

// Rows returns scratch space for one thread.
func (p *Program) Rows() *Rows {
	r := &Rows{program: p, registers: make([][]float64, p.registers()), spread: make([]bool, p.registers())}
	storage := make([]float64, p.registers()*pieceLength)
	for i := range r.registers {
		r.registers[i] = storage[i*pieceLength:][:pieceLength]
	}
	for i, value := range p.constants {
		fill(r.registers[p.firstConstant()+i], value)
	}
	for _, s := range p.steps {
		for _, arg := range s.args {
			r.spread[arg] = r.spread[arg] || s.inputs&varying != 0
		}
	}
	for _, output := range p.outputs {
		r.spread[output] = true
	}
	return r
}

// Run stores output i in dst[i][:len(row.X)], which must not overlap the row's slices.
func (r *Rows) Run(row Row, dst ...[]float64) {
	for start := 0; start < len(row.X); start += pieceLength {
		end := min(start+pieceLength, len(row.X))
		r.compute(r.load(&row, start, end))
		for i, output := range r.program.outputs {
			copy(dst[i][start:end], r.registers[output])
		}
	}
}

// load puts a piece of the row in the registers, and returns the inputs that changed.
func (r *Rows) load(row *Row, start, end int) inputSet {
	changed := 1<<Cell | stateBit
	if r.length != end-start {
		r.length, changed = end-start, ^inputSet(0)
	}
	p := r.program
	if x := r.registers[X][:r.length]; p.Uses(X) && !slices.EqualFunc(x, row.X[start:end], sameBits) {
		copy(x, row.X[start:end])
		changed |= 1 << X
	}
	for i, value := range [...]float64{row.Y, row.Z, row.T} {
		if input := Y + Input(i); changed&(1<<input) != 0 || !sameBits(value, r.registers[input][0]) {
			r.setUniform(int(input), value)
			changed |= 1 << input
		}
	}
	if p.Uses(Cell) {
		r.registers[Cell] = row.Cell[start:end]
	}
	for i := range p.variables {
		r.registers[int(inputCount)+i] = row.State[i][start:end]
	}
	return changed
}

func (r *Rows) compute(changed inputSet) {
	first := r.program.firstStep()
	for i := range r.program.steps {
		s := &r.program.steps[i]
		if s.inputs&changed == 0 {
			continue
		}
		dst := r.registers[first+i][:r.length]
		a, b, c := r.registers[s.args[0]][:len(dst)], r.registers[s.args[1]][:len(dst)], r.registers[s.args[2]][:len(dst)]
		switch {
		case s.inputs&varying == 0:
			r.setUniform(first+i, s.eval(a[0], b[0], c[0]))
		case s.row != nil:
			s.row(dst, a, b, c)
		default:
			for j := range dst {
				dst[j] = s.eval(a[j], b[j], c[j])
			}
		}
	}
}

func (r *Rows) setUniform(register int, value float64) {
	r.registers[register][0] = value
	if r.spread[register] {
		fill(r.registers[register][:r.length], value)
	}
}

func fill(dst []float64, value float64) {
	for i := range dst {
		dst[i] = value
	}
}

// sameBits tells 0 from -0, as atan2 does.
func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

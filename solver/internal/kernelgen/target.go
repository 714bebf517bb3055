package main

// The register files. Only a target with mask registers uses the second.
const (
	vectorFile = iota
	maskFile
	files

	// firstMask is the allocator's number for the first mask register.
	firstMask    = 32
	allRegisters = 64
)

// target describes an instruction set to the scheduler and the allocators.
type target struct {
	name, architecture string
	lanes              int
	registers          [files]int
	// broadcasts says that an instruction can read one word into all its lanes.
	broadcasts bool
	// anyOffset says that a vector may lie any number of words from its pointer.
	anyOffset  bool
	general    generalRegisters
	newBackEnd func(*function) backEnd

	// The scheduler's model: the number of live values from which it saves registers,
	// the time that an instruction takes from a busy core, and that until a product is ready.
	scarce                        [files]int
	issueCycles, arithmeticCycles float64
}

// generalRegisters names the integer registers and instructions of an architecture.
type generalRegisters struct {
	move, add, jumpIfEqual, stack string
	// offset counts the bytes of a row that are done, and spare holds any pointer that has no register.
	offset, spare string
	pointers      []string
	// A pointer with this many uses in the loop moves along the row, and needs no offset.
	movingUses int
}

// backEnd writes the instructions of one target. It numbers registers as the allocator does.
type backEnd interface {
	load(r int, from location)
	store(r int, to location)
	storeLane(r int, to location)
	move(from, to int)
	prefetch(at location)
	// skipUnless jumps to the next vector if a mask holds in no lane.
	skipUnless(mask int)
	// compute emits an operation, and returns the register of its result.
	compute(a *allocator, n *node) int

	// compare precedes a jumpIfEqual.
	compare(register string, value int)
	// enter returns the code that sets up the frame, once its size is known.
	enter() string
	beginLoop()
	endLoop()
	leave()
}

func targets() []*target { return []*target{avx512Target(), avx2Target(), neonTarget()} }

func (t *target) vectorBytes() int { return 8 * t.lanes }

// constantBytes is the room that a constant takes in the pool.
func (t *target) constantBytes() int {
	if t.broadcasts {
		return 8
	}
	return t.vectorBytes()
}

func (t *target) fileOf(n *node) int {
	if t.registers[maskFile] > 0 && n.op.isMask() {
		return maskFile
	}
	return vectorFile
}

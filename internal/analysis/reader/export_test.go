package reader

var (
	OffsetIn       = offsetIn
	InWindows      = inWindows
	PrimitiveNames = primitiveNames
)

func (s *Snapshot) Variables() []string { return s.variables() }

func (s *Snapshot) SetView(name string) { s.file.View = name }

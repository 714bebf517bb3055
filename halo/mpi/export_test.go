package mpi

var CheckLauncher = checkLauncher

// Idle reports whether no message is in flight.
func (w *World) Idle() bool { return len(w.inFlight) == 0 }

// LimitMessages makes short messages travel in pieces, as those past 2^31 bytes do.
func (w *World) LimitMessages(bytes int) { w.pieceBytes = bytes }

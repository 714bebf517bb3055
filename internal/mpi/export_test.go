package mpi

var CheckLauncher = checkLauncher

// LimitMessages makes short messages travel in pieces, as those past 2^31 bytes do.
func (w *World) LimitMessages(bytes int) { w.pieceBytes = bytes }

package run

import (
	"bytes"
	"fmt"
	"runtime/pprof"

	"rmhd/internal/platform/whole"
	"rmhd/internal/run/folder"
)

// startProfile profiles this process until stop is called, which writes the file.
func startProfile(path string) (stop func() error, err error) {
	var profile bytes.Buffer
	if err = folder.RefuseOwnFile(path); err == nil {
		err = pprof.StartCPUProfile(&profile)
	}
	if err != nil {
		return nil, fmt.Errorf("--cpuprofile %s: %w", path, err)
	}
	return func() error {
		pprof.StopCPUProfile()
		return whole.WriteBytes(path, profile.Bytes())
	}, nil
}

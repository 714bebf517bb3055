package snapshot

import (
	_ "embed" // for the loader
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// LoaderName is the Python module by which yt opens snapshots.
const LoaderName = "rmhd_yt.py"

//go:embed rmhd_yt.py
var loaderText string

// writeLoader puts the module into the folder, unless it is there.
func (f *Folder) writeLoader() error {
	path := filepath.Join(f.Dir, LoaderName)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return publish(path, writeSynced(path+unfinished, func(w io.Writer) { fmt.Fprint(w, loaderText) }))
}

// removeLoader leaves a module that the user has changed.
func (f *Folder) removeLoader() error {
	path := filepath.Join(f.Dir, LoaderName)
	text, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err == nil && string(text) == loaderText:
		return os.Remove(path)
	}
	return err
}

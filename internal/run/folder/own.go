package folder

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/internal/platform/whole"
	"rmhd/io/history"
	"rmhd/io/snapshot"
	"rmhd/io/summary"
)

// RefuseOwnFile says why a table, picture or profile must not be written to the path: it
// would take the place of a case file, or of a file that some run has written or will write.
func RefuseOwnFile(path string) error {
	target, err := whole.Target(path)
	if err != nil {
		return err
	}
	dir, name := filepath.Dir(target), strings.ToLower(filepath.Base(target))
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".tmp"), ".damaged")
	kinds := map[string]string{".h5": "an HDF5 file", ".hdf5": "an HDF5 file", ".xdmf": "an XDMF index", ".toml": "a case file"}
	if kind, taken := kinds[filepath.Ext(name)]; taken {
		return fmt.Errorf("%s is the name of %s: choose another", filepath.Base(target), kind)
	}
	if slices.Contains([]string{HistoryName, summary.FileName, snapshot.LoaderName, lockName}, name) && holdsRun(dir) {
		return fmt.Errorf("%s belongs to the run in that folder: choose another name", target)
	}
	return nil
}

// holdsRun also knows a run that is only starting, and one of which only some files were kept.
func holdsRun(dir string) bool {
	if _, unread := summary.Read(dir); unread == nil || HoldsCase(dir) || !absent(filepath.Join(dir, lockName)) {
		return true
	}
	snapshots, unlisted := snapshot.List(dir)
	return unlisted == nil && len(snapshots) > 0 || history.Begins(filepath.Join(dir, HistoryName))
}

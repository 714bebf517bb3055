package reader

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/io/snapshot"
)

// listSeries returns the files of one of a run's views, oldest first.
func listSeries(dir, name string) ([]string, error) {
	views, err := snapshot.ListViews(dir)
	if err != nil {
		return nil, err
	}
	if slices.Contains(views, name) {
		return (&snapshot.Folder{Dir: dir, View: name}).List()
	}
	if len(views) == 0 {
		return nil, fmt.Errorf("--series %s: %s holds no views; a case asks for one with a table [views.NAME]", name, dir)
	}
	return nil, fmt.Errorf("--series %s: the views of %s are %s", name, dir, strings.Join(views, ", "))
}

// seriesAdvice completes the message about a folder that holds no snapshots.
func seriesAdvice(dir string) string {
	if views, err := snapshot.ListViews(dir); err == nil && len(views) > 0 {
		return "; or choose one of its views with --series: " + strings.Join(views, ", ")
	}
	return ""
}

// fileName returns the name of the source's file with that number.
func (s *Source) fileName(index int) string {
	return filepath.Base((&snapshot.Folder{View: s.series}).Path(index))
}

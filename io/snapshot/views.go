package snapshot

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"rmhd/io/internal/hdf5"
	"rmhd/io/view"
)

// viewAttribute holds the name of the view that a file belongs to.
const viewAttribute = "view"

// family returns the files that Write makes.
func (f *Folder) family() family {
	if f.View == "" {
		return snapshots()
	}
	return family{f.View + "_", snapshots().digits}
}

// Path returns where Write puts the file of an index.
func (f *Folder) Path(index int) string { return filepath.Join(f.Dir, f.family().name(index)) }

// List returns the paths of the files that are named as Write names them, oldest first.
func (f *Folder) List() ([]string, error) { return f.family().paths(f.Dir) }

func (f *Folder) checkView() error {
	if f.View == "" {
		return nil
	}
	return view.CheckName(f.View)
}

// ListViews returns the names of the views that have files in a folder. A file counts
// only if it says that it belongs to the view that it is named after, so a user's own never does.
func ListViews(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	numbered := regexp.MustCompile(`^(.+)_[0-9]{5,}\.h5$`)
	var views []string
	for _, e := range entries {
		match := numbered.FindStringSubmatch(e.Name())
		if match != nil && !slices.Contains(views, match[1]) && view.CheckName(match[1]) == nil &&
			belongsTo(filepath.Join(dir, e.Name()), match[1]) {
			views = append(views, match[1])
		}
	}
	return views, err
}

// belongsTo is false for a file that cannot be read: nothing shows that it is ours.
func belongsTo(path, owner string) bool {
	file, err := hdf5.Open(path)
	if err != nil {
		return false
	}
	name, err := file.Text("/", viewAttribute)
	return errors.Join(err, file.Close()) == nil && name == owner
}

func readView(file *hdf5.File) (string, error) {
	if has, err := file.HasAttribute("/", viewAttribute); !has {
		return "", err
	}
	return file.Text("/", viewAttribute)
}

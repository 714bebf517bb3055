package whole_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"rmhd/internal/platform/whole"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestAFailureLeavesTheOldFileAndNoDraft(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "table"), errors.New("lost")
	check(t, whole.WriteBytes(path, []byte("old")))
	err := whole.Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, failure)
	})
	wantText(t, path, "old")
	if entries, _ := os.ReadDir(dir); !errors.Is(err, failure) || len(entries) != 1 {
		t.Errorf("got %v, and the folder holds %v", err, entries)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	dir := t.TempDir()
	link, path := filepath.Join(dir, "link"), filepath.Join(dir, "table")
	check(t, os.Symlink("table", link))
	check(t, whole.WriteBytes(link, []byte("old")))
	check(t, os.Chmod(path, 0o600))
	check(t, whole.WriteBytes(link, []byte("new")))
	wantText(t, path, "new")
	if info, _ := os.Stat(path); info.Mode() != 0o600 {
		t.Errorf("the mode has become %v", info.Mode())
	}
}

func TestAPipeIsWrittenInto(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(path, 0o600))
	pipe, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	check(t, err)
	check(t, whole.WriteBytes(path, []byte("text")))
	got, err := io.ReadAll(pipe)
	if check(t, errors.Join(err, pipe.Close())); string(got) != "text" {
		t.Errorf("the pipe gave %q", got)
	}
}

//go:build install

package installtest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The program and its commands are taken from the manual, as a reader would take them.
func TestAProgramOutsideImportsRmhd(t *testing.T) {
	source, _ := clone(t)
	manual, err := os.ReadFile(filepath.Join(source, "docs", "install.md"))
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```.*?```sh\n(.*?)```").FindSubmatch(manual)
	if err != nil || blocks == nil {
		t.Fatalf("install.md has no Go program with commands after it (%v)", err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.go"), blocks[1], 0o666); err != nil {
		t.Fatal(err)
	}
	output := run(t, dir, "env", "CLONE="+source, "CGO_ENABLED=0", "sh", "-ec", string(blocks[2]))
	var l1 float64
	if _, err := fmt.Sscanf(output[strings.LastIndex(output, "\n")+1:], "error in v2: %g", &l1); err != nil || !(l1 > 0 && l1 < 1e-3) {
		t.Errorf("want the small error of a smooth wave (%v), got:\n%s", err, output)
	}
}

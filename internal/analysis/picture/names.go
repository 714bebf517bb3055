package picture

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rmhd/internal/analysis/reader"
)

// Path puts the picture of one run in its folder, and that of several in the current one.
func (r Request) Path(sources []*reader.Source, extension string, words ...string) string {
	folder := sources[0].Folder()
	if len(sources) > 1 {
		folder, words = ".", append([]string{"runs"}, words...)
	}
	if r.Moment.Level != nil {
		words = append(words, fmt.Sprint("level", *r.Moment.Level))
	}
	name := strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), "_")
	return cmp.Or(r.Out, filepath.Join(folder, strings.NewReplacer("/", "", "=", "", " ", "", ":", "to").Replace(name)+extension))
}

// Stem is the name of a lone snapshot, without its extension.
func Stem(files []string) string {
	if len(files) > 1 {
		return ""
	}
	return strings.TrimSuffix(filepath.Base(files[0]), filepath.Ext(files[0]))
}

// FileWord makes a field's name fit for a file's. A formula that loses
// characters gets a checksum, so that rho+p does not overwrite rho*p.
func FileWord(name string) string {
	const longest = 40
	word := strings.ReplaceAll(name, "/", "_over_")
	plain := regexp.MustCompile(`[^\pL\w.-]+`).ReplaceAllString(word, "_")
	if plain == word && len(plain) <= longest {
		return plain
	}
	plain = strings.ToValidUTF8(plain[:min(len(plain), longest)], "")
	return fmt.Sprintf("%s_%04x", strings.Trim(plain, "_"), uint16(crc32.ChecksumIEEE([]byte(name))))
}

// shortNames leaves out the folders, and the file name, that all paths share.
func shortNames(paths []string) []string {
	parts := make([][]string, len(paths))
	for i, path := range paths {
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		parts[i] = strings.Split(path, string(filepath.Separator))
	}
	trim := func(split func([]string) (end string, rest []string)) bool {
		shared, _ := split(parts[0])
		if slices.ContainsFunc(parts, func(p []string) bool { end, rest := split(p); return end != shared || len(rest) == 0 }) {
			return false
		}
		for i := range parts {
			_, parts[i] = split(parts[i])
		}
		return true
	}
	front := func(p []string) (string, []string) { return p[0], p[1:] }
	back := func(p []string) (string, []string) { return p[len(p)-1], p[:len(p)-1] }
	for trimmed := true; trimmed; {
		trimmed = trim(front) || trim(back)
	}
	names := make([]string, len(paths))
	for i := range names {
		names[i] = filepath.Join(parts[i]...)
	}
	return names
}

package slurm

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

func isPlain(text string) bool {
	return regexp.MustCompile(`^[\w@%+=:,./-]+$`).MatchString(text)
}

// quote makes any text one word of bash, on one line.
func quote(text string) string {
	switch {
	case isPlain(text):
		return text
	case utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&escaped, `\x%02x`, b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return "$'" + escaped.String() + "'"
}

func quoteAll(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

// oneLine keeps text inside its comment or directive.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// quoteOption makes text the value of an #SBATCH option. sbatch reads these
// lines itself: it knows quotes and backslashes, and expands nothing.
func quoteOption(text string) string {
	if isPlain(text) {
		return text
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(oneLine(text)) + `"`
}

// unquoteOption undoes quoteOption.
func unquoteOption(text string) string {
	if !strings.HasPrefix(text, `"`) {
		return text
	}
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(text[1 : len(text)-1])
}

// parseDirective reads one sbatch option as a user would write it in a script,
// and returns it with its value quoted.
func parseDirective(text string) (string, error) {
	if err := checkLine("directive", text); err != nil {
		return "", err
	}
	match := regexp.MustCompile(`^\s*(?:#SBATCH\s+)?(--[a-z][a-z-]*|-[A-Za-z])[=\s]*(.*?)\s*$`).FindStringSubmatch(text)
	if match == nil {
		return "", fmt.Errorf("directive %q: write an option of sbatch, such as --qos=long", text)
	}
	name, value := match[1], match[2]
	if reason := reserved(name); reason != "" {
		return "", fmt.Errorf("directive %q: %s", text, reason)
	}
	if regexp.MustCompile(`^("[^"]*"|'[^']*')$`).MatchString(value) {
		value = value[1 : len(value)-1]
	} else if strings.Contains(" "+value, " -") && !regexp.MustCompile(`^-\d+$`).MatchString(value) {
		return "", fmt.Errorf("directive %q: give each option as a directive of its own", text)
	}
	switch {
	case value == "":
		return name, nil
	case strings.HasPrefix(name, "--"):
		return name + "=" + quoteOption(value), nil
	}
	return name + " " + quoteOption(value), nil
}

// reserved says why a directive would undo what was checked, or returns "".
func reserved(option string) string {
	switch option {
	case "-N", "--nodes", "-n", "--ntasks", "--ntasks-per-node", "--tasks-per-node":
		return "set the nodes and the ranks per node instead, so that the layout is checked"
	case "-c", "--cpus-per-task":
		return "set the threads instead"
	case "-t", "--time":
		return "set the time instead, so that the checkpoint comes before the limit"
	case "--signal", "--no-requeue":
		return "the job could then not checkpoint and queue itself again"
	case "-a", "--array":
		return "the jobs of an array would all write one folder"
	}
	return ""
}

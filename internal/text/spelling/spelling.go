// Package spelling matches what users type to what was meant.
package spelling

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Match returns the choice that equals word, whatever the letter case.
func Match(word string, choices []string) (string, bool) {
	if slices.Contains(choices, word) {
		return word, true
	}
	for _, choice := range choices {
		if strings.EqualFold(word, choice) {
			return choice, true
		}
	}
	return "", false
}

// Nearest returns the first of the choices that are closest to word, and
// whether it is close enough to have been meant.
func Nearest(word string, choices []string) (nearest string, near bool) {
	word = strings.ToLower(Shorten(word))
	least := 0
	for _, choice := range choices {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(Shorten(choice)))
		if nearest == "" || distance < least {
			nearest, least = choice, distance
		}
	}
	length := utf8.RuneCountInString(word)
	abbreviates := length >= 3 && strings.Contains(strings.ToLower(nearest), word)
	return nearest, nearest != "" && (abbreviates || least <= (max(length, len(nearest))+1)/2 && least < length)
}

// Suggest tells the user what to write in place of word.
func Suggest(word string, choices []string) string {
	list := "choose from " + strings.Join(choices, ", ")
	if nearest, near := Nearest(word, choices); near {
		return fmt.Sprintf("did you mean %q? (%s)", nearest, list)
	}
	return list
}

// Shorten cuts a text that is too long for a message.
func Shorten(text string) string {
	const most = 100
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

// Typography names the habit of print or of a locale that keeps text from
// being read, or returns "".
func Typography(text string) string {
	if at := strings.IndexAny(text, "−–—‐‑‒﹣－"); at >= 0 {
		return fmt.Sprintf("it has a typographic minus (%#U): type a plain - instead", []rune(text[at:])[0])
	}
	if strings.ContainsAny(text, "“”„‘’«»") {
		return `it has typographic quotes: type a plain " instead`
	}
	if strings.ContainsAny(text, "×·⋅÷²³π") {
		return "it has a typographic symbol: write * / ^2 ^3 and pi in plain letters"
	}
	return ""
}

// DecimalComma names a comma between digits as the cause of an error, or returns "".
func DecimalComma(text string) string {
	number := regexp.MustCompile(`\d+,\d+`).FindString(text)
	if number == "" {
		return ""
	}
	return fmt.Sprintf("%s has a decimal comma: write %s", number, strings.Replace(number, ",", ".", 1))
}

package snapshot

import (
	"fmt"
	"reflect"
	"strings"

	"rmhd/solver"
)

// progressDataset holds Progress as lines of a field's name and its values, with
// the digits that give back every bit. What is not listed is zero.
const progressDataset = "progress"

// A file without this field comes from a release whose EntropyProduced was the same integral.
const dissipatedField = "EntropyDissipated"

func formatProgress(p solver.Progress) (text []byte) {
	for field, value := range reflect.ValueOf(p).Fields() {
		var words []string
		for _, number := range numbersIn(value) {
			words = append(words, fmt.Sprint(number))
		}
		// Step is listed even if it is 0, since a dataset cannot be empty.
		for field.Name != "Step" && field.Name != dissipatedField && len(words) > 0 && words[len(words)-1] == "0" {
			words = words[:len(words)-1]
		}
		if len(words) > 0 {
			text = fmt.Appendln(text, field.Name, strings.Join(words, " "))
		}
	}
	return text
}

func parseProgress(text []byte) (p solver.Progress, err error) {
	hasDissipated := false
	for line := range strings.Lines(string(text)) {
		name, values, _ := strings.Cut(line, " ")
		hasDissipated = hasDissipated || name == dissipatedField
		field := reflect.ValueOf(&p).Elem().FieldByName(name)
		if !field.CanSet() {
			return p, fmt.Errorf("it records %s, which this rmhd does not know", name)
		}
		numbers, words := numbersIn(field), strings.Fields(values)
		if len(words) == 0 || len(words) > len(numbers) {
			return p, fmt.Errorf("its record of %s has %d values, and this rmhd takes 1 to %d", name, len(words), len(numbers))
		}
		for i, word := range words {
			if _, err := fmt.Sscan(word, numbers[i].Addr().Interface()); err != nil {
				return p, fmt.Errorf("its record of %s: %w", name, err)
			}
		}
	}
	if !hasDissipated {
		p.EntropyDissipated = p.EntropyProduced
	}
	return p, nil
}

// numbersIn flattens a number, or arrays of them.
func numbersIn(value reflect.Value) (numbers []reflect.Value) {
	if value.Kind() != reflect.Array {
		return []reflect.Value{value}
	}
	for i := range value.Len() {
		numbers = append(numbers, numbersIn(value.Index(i))...)
	}
	return numbers
}

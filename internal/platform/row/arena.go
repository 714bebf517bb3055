package row

import "unsafe"

// Arena packs rows side by side, in huge pages. Such a page spreads its rows evenly
// over the cache, and needs one entry of the address cache.
// Think of it as a sheet that is Pitch wide, where each row takes one line for each field.
type Arena struct {
	memory []float64
	bands  []band
	height int
}

// band is some lines of the sheet, and how much of their width is taken.
type band struct{ top, height, used int }

// Lay calls take twice: to measure the rows that it takes, and to give them their memory.
func Lay(take func(*Arena)) {
	// A kernel may read, and then ignore, as much as a whole row outside its own. So the first and last lines stay empty.
	measured := Arena{height: 1}
	take(&measured)
	take(&Arena{memory: Aligned(max((measured.height+1)*Pitch, hugeWords)), height: 1})
}

// Reserve returns room for some fields of a length that is at most Pitch, the left Margin included.
func (a *Arena) Reserve(fields, length int) (first Row[float64]) {
	if length > Pitch {
		panic("row: a field would run into the next")
	}
	b := a.bandFor(fields, length)
	if a.memory != nil {
		first.first = unsafe.Pointer(&a.memory[b.top*Pitch+b.used+Margin])
	}
	b.used += length
	return first
}

func (a *Arena) bandFor(fields, length int) *band {
	for i := range a.bands {
		if b := &a.bands[i]; fields <= b.height && b.used+length <= Pitch {
			return b
		}
	}
	a.bands, a.height = append(a.bands, band{top: a.height, height: fields}), a.height+fields
	return &a.bands[len(a.bands)-1]
}

// Take gives each of the rows room for Length cells.
func Take[T any](a *Arena, rows ...*Row[T]) {
	for _, r := range rows {
		*r = Row[T](a.Reserve(Fields[T](), Length))
	}
}

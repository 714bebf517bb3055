package document

import "maps"

// Without returns a copy of the document that lacks the key.
func (d *Document) Without(key string) *Document {
	rest := *d
	rest.values = maps.Clone(d.values)
	rest.Set(key, nil)
	return &rest
}

package main

import (
	"go/types"
	"reflect"
)

// value is what a Go expression is during a trace: an int or a bool, which are
// known; a number or a mask; an aggregate; an emptyStruct; or a *variable, which is a pointer.
type value any

// aggregate is a struct or an array.
type aggregate []*variable

// emptyStruct keeps its type, so that a call through an interface finds its method.
type emptyStruct struct{ types.Type }

// variable is a storage location of the traced program.
type variable struct {
	value value
	// guard is the condition under which it was declared.
	guard value
}

// components lists the types inside a struct or array, and is nil for a scalar.
func components(t types.Type) []types.Type {
	var parts []types.Type
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type())
		}
	case *types.Array:
		for range t.Len() {
			parts = append(parts, t.Elem())
		}
	}
	return parts
}

// build makes a value of a type, asking scalar for its parts in memory order.
func build(t types.Type, guard value, scalar func(types.Type) value) value {
	parts := components(t)
	if parts == nil {
		return scalar(t)
	}
	whole := make(aggregate, len(parts))
	for i, part := range parts {
		whole[i] = &variable{build(part, guard, scalar), guard}
	}
	return whole
}

// clone copies a value, as assignment does in Go.
func clone(v, guard value) value {
	whole, ok := v.(aggregate)
	if !ok {
		return v
	}
	copied := make(aggregate, len(whole))
	for i, part := range whole {
		copied[i] = &variable{clone(part.value, guard), guard}
	}
	return copied
}

// numbers lists the scalars of a value made of float64, in memory order.
func numbers(v value) []number {
	whole, ok := v.(aggregate)
	if !ok {
		return []number{v.(number)}
	}
	var all []number
	for _, part := range whole {
		all = append(all, numbers(part.value)...)
	}
	return all
}

func hasInfo(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// embed turns a real Go value into a constant of the trace.
func (g *graph) embed(v reflect.Value) value {
	var whole aggregate
	switch v.Kind() {
	case reflect.Bool:
		return v.Bool()
	case reflect.Int:
		return int(v.Int())
	case reflect.Float64:
		return g.constant(v.Float())
	case reflect.Pointer:
		return &variable{g.embed(v.Elem()), true}
	case reflect.Struct:
		for i := range v.NumField() {
			whole = append(whole, &variable{g.embed(v.Field(i)), true})
		}
	default:
		for i := range v.Len() {
			whole = append(whole, &variable{g.embed(v.Index(i)), true})
		}
	}
	return whole
}

// Kernelgen derives row kernels from the formulas of each package in formulas/,
// into a package in generated/: assembly for AVX2, AVX-512 and NEON, portable scalar Go, and a test.
//
// A formula is an ordinary Go function under a //kernel:rows directive. It may
// use float64, structs, arrays, pointers, calls within this module, loops of
// known length, if, min, max, and Abs, Sqrt, Log and Exp from math. An interface
// may hold an empty struct, if a fixed parameter decides which. See role for what its
// parameters mean. The directive's options are NAME=LOW..HIGH for each int
// parameter, PARAMETER.FIELD=LOW..HIGH for an int within a uniform struct (0 if
// absent), where=CONDITION to keep only some combinations, and reduce=max or reduce=sum for a result.
// With the option sparse, a formula that writes only under one if is skipped where that holds in no lane.
// With adjacent=PARAMETER, the caller promises that each row of that array starts one cell after the last.
// With unfused it has no multiply-adds, and so rounds as the formula itself does.
package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"
)

const directivePrefix = "//kernel:rows"

// program holds the source of every function that a formula can call.
type program struct {
	files     *token.FileSet
	functions map[*types.Func]source
	kernels   []*kernel
}

type source struct {
	*ast.FuncDecl
	info *types.Info
}

func main() {
	if err := generate(); err != nil {
		fmt.Fprintln(os.Stderr, "kernelgen:", err)
		os.Exit(1)
	}
}

func load() (*program, error) {
	p := &program{files: token.NewFileSet(), functions: map[*types.Func]source{}}
	roots, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Fset: p.files}, "./formulas/...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(roots) > 0 {
		return nil, errors.New("the formulas do not compile")
	}
	for pkg := range packages.Postorder(roots) {
		if pkg.Module == nil || !pkg.Module.Main {
			continue
		}
		for _, file := range pkg.Syntax {
			for _, declaration := range file.Decls {
				if d, ok := declaration.(*ast.FuncDecl); ok {
					err = errors.Join(err, p.add(source{d, pkg.TypesInfo}))
				}
			}
		}
	}
	slices.SortFunc(p.kernels, func(a, b *kernel) int { return strings.Compare(a.function.Name(), b.function.Name()) })
	return p, err
}

func (p *program) add(s source) error {
	function, _ := s.info.Defs[s.Name].(*types.Func)
	if function == nil {
		return nil
	}
	p.functions[function] = s
	if s.Doc == nil {
		return nil
	}
	directive, found := strings.CutPrefix(s.Doc.List[len(s.Doc.List)-1].Text, directivePrefix)
	if !found {
		return nil
	}
	k, err := newKernel(function, directive)
	if err == nil {
		p.kernels = append(p.kernels, k)
	}
	return err
}

func generate() error {
	p, err := load()
	if err != nil {
		return err
	}
	translations := make([]translation, len(p.kernels))
	failures := make([]error, len(p.kernels))
	var group sync.WaitGroup
	for i, k := range p.kernels {
		group.Go(func() { translations[i], failures[i] = p.translate(k) })
	}
	group.Wait()
	if err := errors.Join(failures...); err != nil {
		return err
	}
	byPackage := map[*types.Package][]translation{}
	for _, t := range translations {
		byPackage[t.function.Pkg()] = append(byPackage[t.function.Pkg()], t)
	}
	for formulas, kernels := range byPackage {
		err = errors.Join(err, writePackage(formulas, kernels))
	}
	return err
}

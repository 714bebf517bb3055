package main

import (
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"rmhd/cases"
	"rmhd/internal/platform/exit"
)

func newCasesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "cases [NAME]",
		Short: "List the built-in cases, or print one to edit",
		Example: `  rmhd cases
  rmhd cases blast > my-blast.toml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: cases.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
				for _, name := range cases.Names() {
					fmt.Fprintf(table, "%s\t%s\n", name, cases.Description(name))
				}
				return table.Flush()
			}
			text, found := cases.Text(args[0])
			if !found {
				return exit.BadInput(fmt.Errorf("there is no built-in case %q: choose from %s", args[0], strings.Join(cases.Names(), ", ")))
			}
			_, err := cmd.OutOrStdout().Write(text)
			return err
		},
	}
}

// needsCase checks the arguments CASE [KEY=VALUE ...].
func needsCase(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("no case is given: name a case file, or one that 'rmhd cases' lists")
	}
	return nil
}

// completeCase offers the built-in names that fit; if none does, the shell offers files.
func completeCase(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	for _, name := range cases.Names() {
		if strings.HasPrefix(name, typed) {
			names = append(names, cobra.CompletionWithDesc(name, cases.Description(name)))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

package history

import (
	"slices"
	"strconv"
	"strings"

	"rmhd/solver"
)

// Columns say what a file holds after the columns that every run has.
type Columns struct {
	// Sources adds what forces and heating have supplied since the start.
	Sources bool
	// Levels adds the size of a refined mesh.
	Levels bool
	// Integrals names the values that Append is given.
	Integrals []string
	// Redefined are those of them that meant something else, or nothing, in the run that Resume continues.
	Redefined []string
}

// Every history file begins with the first names.
const (
	firstNames  = "step time dt mass energy entropy divb max_lorentz min_rho min_p limited entropy_produced entropy_outflow retries"
	budgetNames = "momentum_1 momentum_2 momentum_3 energy_field energy_kinetic energy_thermal entropy_dissipated energy_added"
	sourceNames = "source_momentum_1 source_momentum_2 source_momentum_3 source_energy source_entropy"
	levelNames  = "cells level"
)

// Names lists all the columns.
func (c Columns) Names() []string {
	names := strings.Fields(firstNames + " " + budgetNames)
	if c.Sources {
		names = append(names, strings.Fields(sourceNames)...)
	}
	if c.Levels {
		names = append(names, strings.Fields(levelNames)...)
	}
	return slices.Concat(names, c.Integrals)
}

// appendRow writes each number with the fewest digits that give it back exactly, and a comma.
func (c Columns) appendRow(row []byte, d *solver.Diagnostics, integrals []float64) []byte {
	count := func(n int) { row = append(strconv.AppendInt(row, int64(n), 10), ',') }
	reals := func(values ...float64) {
		for _, v := range values {
			row = append(strconv.AppendFloat(row, v, 'g', -1, 64), ',')
		}
	}
	count(d.Step)
	reals(d.Time, d.Dt, d.Mass, d.Energy, d.Entropy, d.DivB, d.MaxLorentz, d.MinRho, d.MinP)
	count(d.Limited)
	reals(d.EntropyProduced, d.EntropyOutflow)
	count(d.Retries)
	reals(d.Momentum[:]...)
	reals(d.FieldEnergy, d.KineticEnergy, d.ThermalEnergy, d.EntropyDissipated, d.EnergyAdded)
	if c.Sources {
		reals(d.SourceMomentum[:]...)
		reals(d.SourceEnergy, d.SourceEntropy)
	}
	if c.Levels {
		count(d.Cells)
		count(d.Level)
	}
	reals(integrals...)
	return row
}

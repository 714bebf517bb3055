package halo

import "rmhd/halo/binned"

// Sum adds float64 values with a result that does not depend on their order or
// grouping. Its zero value is an empty sum; use Add, Merge and Value.
type Sum = binned.Sum

//go:build slow

package analysis

import "testing"

func TestOneFlowOnFourMeshesPixelByPixel(t *testing.T) { compareMeshes(t, 90) }

//go:build slow

package image

import "testing"

func TestOneFlowOnFourMeshesPixelByPixel(t *testing.T) { compareMeshes(t, 90) }

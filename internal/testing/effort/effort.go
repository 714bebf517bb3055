// Package effort lets a test do more under the build tag slow.
package effort

// Choose returns the second value under the tag slow, and otherwise the first.
func Choose[T any](usual, slow T) T {
	if isSlow {
		return slow
	}
	return usual
}

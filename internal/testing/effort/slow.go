//go:build slow

package effort

const isSlow = true

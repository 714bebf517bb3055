package machine

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestUlimitsCountWhatIsMappedAlready(t *testing.T) {
	const gib = 1 << 30
	for limits, want := range map[string]string{
		"Max data size unlimited unlimited bytes\nMax address space unlimited unlimited bytes":     "",
		"Max data size unlimited unlimited bytes\nMax address space 68719476736 unlimited bytes":   "ulimit -v",
		"Max data size 34359738368 unlimited bytes\nMax address space 99999999999 unlimited bytes": "ulimit -d",
	} {
		memory := nodeMemory(fstest.MapFS{
			"proc/self/limits": {Data: []byte(limits)},
			"proc/self/status": {Data: []byte("VmSize:\t 41943040 kB\nVmData:\t 8388608 kB\n")},
		}, func(string) string { return "" })
		fits, tooMuch := memory.Require("it", 12*gib), memory.Require("it", 24*gib)
		if fits != nil || (tooMuch == nil) != (want == "") || tooMuch != nil && !strings.Contains(tooMuch.Error(), want) {
			t.Errorf("%q: 12 GiB give %v, and 24 GiB give %v", limits, fits, tooMuch)
		}
	}
}

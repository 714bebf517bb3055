// Package installtest installs the committed source in each documented way, removes
// the checkout, and runs what is left. Run it with `make test-install`.
package installtest

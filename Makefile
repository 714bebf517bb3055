# `make help` lists the targets; docs/install.md explains the variables.

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
# The shell expands the ~ of PREFIX=~/dir only if it is bash.
INSTALL_AT = '$(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))'

# With MPICC or HDF5_PREFIX the libraries come from there instead of pkg-config. All of it
# goes through the environment, so that tests which build rmhd build it the same way.
ifneq ($(MPICC)$(HDF5_PREFIX),)
  MPICC ?= mpicc
  TAGS := nopkgconfig
  export MPICC HDF5_PREFIX
  # The full path keeps Go's cache from mixing up the mpicc of two modules.
  export CC := $(or $(shell command -v $(MPICC)),$(MPICC))
  export GOFLAGS := $(filter-out -tags=%,$(shell go env GOFLAGS)) -tags=$(TAGS)
  ifneq ($(HDF5_PREFIX),)
    HDF5_LIB := $(abspath $(dir $(firstword $(wildcard $(HDF5_PREFIX)/lib64/libhdf5.*) $(HDF5_PREFIX)/lib/)))
    export CGO_CPPFLAGS += -I$(abspath $(HDF5_PREFIX))/include
    export CGO_LDFLAGS += -L$(HDF5_LIB) -Wl,-rpath,$(HDF5_LIB)
  endif
endif

# Scalar Go must round as it does on plain x86-64, or a restart could not move between processors
# and keep its bits. So where the compiler would fuse multiply-adds, this flag stops it.
NO_FUSING := -gcflags=all=-d=fmahash=qn
ifeq ($(filter amd64/v1 amd64/v2,$(shell go env GOARCH 2>/dev/null)/$(shell go env GOAMD64 2>/dev/null)),)
  export GOFLAGS := $(filter-out $(NO_FUSING),$(or $(GOFLAGS),$(shell go env GOFLAGS 2>/dev/null))) $(NO_FUSING)
endif

# A source archive has no .git, and knows its commit already.
COMMIT = $(if $(wildcard .git),$(shell git describe --always --dirty --abbrev=12 --exclude='*'))

TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/rmhd
LINT_VERSION := v2.15.0
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint

# Go's cache cannot see the programs that a test starts, hence -count=1.
# Vetting is left to lint.
TEST := go test -count=1 -vet=off -timeout=30m $(if $(RUN),-run '$(RUN)')
TEST_ON_ARM := CGO_ENABLED=0 GOARCH=arm64 $(TEST) $(NO_FUSING) -exec qemu-aarch64
PINNED := ./cases ./io/casefile ./io/formula ./solver ./solver/internal/kernel/generated/...
# The numerical packages. Of their folders, only the MPI binding needs C.
PURE_GO = $(filter-out rmhd/halo/mpi%,$(shell go list ./physics/... ./decomp/... ./halo/... ./solver/...))
# The packages whose tests start ranks.
MULTI_RANK = $(shell go list -f '{{.TestImports}} {{.XTestImports}} {{.ImportPath}}' ./... | \
	awk '/\/(mpitest|testbin)[] ]/ {print $$NF}')
# A launcher idles as it starts and ends, so several tests run at once even on two processors.
AT_ONCE := 4
TEST_RANKS = $(TEST) -p 1 -parallel $(AT_ONCE) $(MULTI_RANK)
FIRST_RUN := out/first-run

.PHONY: build run setup install uninstall dist test verify test-cluster test-readers test-slow test-mpich \
	test-hosts test-race test-ranks test-pins test-arm64 test-install lint check-pure-go \
	generate check-generated bench clean help

build: setup ## build bin/rmhd (on a cluster: MPICC=mpicc HDF5_PREFIX=DIR)
	go build -ldflags '-X rmhd/internal/platform/version.linked=$(COMMIT)' -o bin/rmhd ./cmd/rmhd

run: build ## build, run a small Orszag-Tang vortex and draw it
	bin/rmhd run orszag-tang 'mesh.cells=[128,128]' scheme.name=CT5 time.cfl=auto --out $(FIRST_RUN) --overwrite
	bin/rmhd plot $(FIRST_RUN)

setup: ## install the compiler, MPI and parallel HDF5 if they are missing
	@scripts/setup.sh build

# Under sudo, Go is often not on the PATH: what `make build` left is installed then.
BUILD_IF_ABLE := $(if $(shell command -v go),build,$(if $(wildcard bin/rmhd),,build))

install: $(BUILD_IF_ABLE) ## install rmhd and its shell completion (PREFIX=DIR, DESTDIR=DIR)
	@scripts/install.sh $(INSTALL_AT)

uninstall: ## remove what install put under PREFIX
	@scripts/install.sh --remove $(INSTALL_AT)

dist: build ## make a .deb and a source archive in dist/
	@scripts/setup.sh dist
	@scripts/dist.sh

# The solver takes longest, so it starts first. Ranks that wait give way to any busy process,
# so their packages take turns, after the others.
test: ## run the tests, with real multi-rank runs
	@scripts/setup.sh build launcher
	$(TEST) rmhd/solver $(filter-out rmhd/solver $(MULTI_RANK),$(shell go list ./...))
	$(TEST_RANKS)

verify: build ## hold the solver against every known answer, which takes minutes
	bin/rmhd verify --full

test-cluster: ## test jobs and scaling studies on a private Slurm
	@scripts/setup.sh build launcher slurm
	$(TEST) -tags 'cluster $(TAGS)' ./jobs/...

# One package at a time, because the delay of the links is timed.
test-hosts: ## run across hosts made of network namespaces (needs root)
	@scripts/setup.sh build launcher hosts
	$(TEST) -p 1 -v -tags 'hosts $(TAGS)' -run 'Hosts' ./internal/testing/e2e ./jobs/internal/scaling

# The generated kernels start no thread, and the detector cannot see into their assembly.
# It slows the solver and the projection so much that only the tests of their threads and ranks run.
test-race: ## test the pure-Go packages under the race detector
	@scripts/setup.sh build
	$(TEST) -race -short $(filter-out rmhd/solver rmhd/solver/internal/projection rmhd/solver/internal/kernel%,$(PURE_GO)) ./io/formula
	RMHD_THOROUGH= $(TEST) -race -short -run '$(or $(RUN),Same|Rank|Thread)' ./solver ./solver/internal/projection

# These tests are named TestReaders…, but for those of io/seed, whose files h5py writes.
test-readers: ## open our files in h5py, yt, ParaView, astropy and Poppler
	@scripts/setup.sh build launcher readers
	$(TEST) -tags 'readers $(TAGS)' -run '$(or $(RUN),^TestReaders)' ./io/snapshot ./io/plot ./internal/analysis/image
	$(TEST) ./io/seed

test-slow: ## run the tests, and the long ones too
	@scripts/setup.sh build launcher
	$(TEST) -timeout=2h -tags 'slow $(TAGS)' ./...

test-ranks: ## run only the multi-rank tests (RMHD_MPIRUN=LAUNCHER)
	@scripts/setup.sh build launcher
	$(TEST_RANKS)

# Debian's plain names (mpicc, mpirun, hdf5-mpi.pc) mean Open MPI when both are installed.
test-mpich: ## run the multi-rank tests with Debian's MPICH
	@scripts/setup.sh build mpich
	@scripts/check-launcher.sh mpicc.mpich mpirun.mpich
	$(MAKE) test-ranks MPICC=mpicc.mpich RMHD_MPIRUN=mpirun.mpich AT_ONCE=2 \
		HDF5_PREFIX=/usr/lib/$$(cc -print-multiarch)/hdf5/mpich

test-pins: ## hold Arm, under qemu, to the bits that are pinned from x86
	@scripts/setup.sh qemu
	$(TEST_ON_ARM) -run '^TestPinned' $(PINNED)

test-arm64: test-pins ## also run the short tests of the NEON and portable paths under qemu
	$(TEST_ON_ARM) -skip '^TestPinned' -short $(PURE_GO)

test-install: ## install HEAD in each of four ways and run it with the checkout gone
	@scripts/setup.sh build launcher dist
	$(TEST) -tags 'install $(TAGS)' ./internal/testing/installtest/...

lint: setup $(LINT) ## run go vet and golangci-lint
	go vet -tags 'cluster readers slow install hosts $(TAGS)' ./...
	$(LINT) run $(if $(TAGS),--build-tags $(TAGS))

$(LINT):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

check-pure-go: ## check that the numerical packages build without cgo
	CGO_ENABLED=0 go build $(PURE_GO)

# The kernels come first, because the pins of runs depend on them.
generate: setup ## write the generated files and the pinned bits anew
	go generate rmhd/solver/internal/kernel
	go generate $(filter-out rmhd/solver/internal/kernel,$(shell go list ./...))

check-generated: setup ## fail if generating changes any file
	@scripts/check-generated.sh

bench: build ## time the kernels and the solver
	go test -run '^$$' -bench . $(PURE_GO) ./internal/bench
	bin/rmhd bench

clean: ## remove bin/ and dist/; results in out/ stay
	rm -rf bin dist

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  make %-16s %s\n", $$1, $$2}' Makefile

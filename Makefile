GO ?= go
HOSTS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
PACKAGES = lcov gcc gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-user qemu-system-misc \
	gdb-multiarch opensbi u-boot-qemu device-tree-compiler clang libxml2-utils git zip unzip groff-base
# These tests take too long for CI, so only test-all runs them.
SLOW_TESTS = Slurm|Wine|Arm64|Csmith|RealNewlib|LLDB
SLOW_PACKAGES = slurmctld slurmd slurm-client wine wine64 csmith libcsmith-dev libc6-dev newlib-source lldb-22

.PHONY: build test test-tools test-all tools lint cross guests bench

build: ## the rvsim binary
	CGO_ENABLED=0 $(GO) build -trimpath -o rvsim ./cmd/rvsim

test: ## the tests that need Go alone
	$(GO) test ./...

TOOLS_FILES = $(shell grep -rl --include='*_test.go' '^//go:build tools' .)

test-tools: ## only the quicker tests that need the packages of `make tools`
	$(GO) test -tags tools -skip '$(SLOW_TESTS)' $(sort $(dir $(TOOLS_FILES))) \
		-run "^($$(sed -n 's/^func \(Test[^(]*\).*/\1/p' $(TOOLS_FILES) | paste -sd '|'))$$"

test-all: ## also the tests that need the packages of `make tools`
	$(GO) test -tags tools -timeout 30m ./...

tools: ## Debian's packages for test-all, guests and bench; needs root
	apt-get update
	apt-get install -y --no-install-recommends $(PACKAGES) $(SLOW_PACKAGES)

lint:
	$(GO) vet -tags tools,kernel ./...
	golangci-lint run --build-tags tools,kernel ./...

cross: ## compile for every host
	for host in $(HOSTS); do \
		CGO_ENABLED=0 GOOS=$${host%/*} GOARCH=$${host#*/} $(GO) build -trimpath ./... || exit; \
	done

guests: ## rebuild the ELFs in testdata
	$(MAKE) -B -C testdata
	$(MAKE) -B -C testdata/board

bench: build ## rvsim beside its peers; options go in ARGS, see ARGS=--help
	$(MAKE) -s -C testdata peers
	$(GO) run ./bench $(ARGS)

.PHONY: release fuzz soak race gc-stress

# The version is the last tag, such as v1.2.3, plus the number of commits since.
# If there is no tag, it names the commit.
VERSION ?= $(or $(shell git describe --tags --match 'v[0-9]*' 2>/dev/null | sed 's/^v//; s/-\([0-9]*\)-g/+\1.g/'), \
	0.0.0+$(shell git log -1 --format=%cd.g%h --date=format:%Y%m%d 2>/dev/null || echo unknown))

release: ## archives, Debian packages and their checksums, in dist
	rm -rf dist
	packaging/release.sh dist $(VERSION) $(HOSTS)

FUZZ ?= .
FUZZTIME ?= 10m

# Minimising is off, as it stalls the targets whose coverage depends on timing.
fuzz: ## each fuzz target that matches FUZZ, for FUZZTIME; findings go to its testdata/fuzz
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9_]*' . | sed 's|/[^/]*:func | |' | sort | grep -E '$(FUZZ)' | \
	while read -r dir name; do \
		$(GO) test $$dir -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x || exit; \
	done

soak: ## check that memory stays level over 10^12 instructions and 10,000 machines
	$(GO) test ./internal/test/acceptance -v -count 1 -timeout 0 -run Soak -soak

race: ## the packages that start goroutines, under the race detector; needs gcc
	$(GO) test -race ./cmd/rvsim ./sim ./internal/attach/board ./internal/host/console ./internal/host/sandbox ./internal/gdb/... ./internal/regress/... ./internal/attach/semihost

gc-stress: ## test generated code while the garbage collector runs constantly
	$(GO) test -count 1 -timeout 30m -exec 'env GOGC=1 GODEBUG=clobberfree=1' ./internal/test/acceptance ./internal/test/conformance ./sim

# Linux takes minutes to build, so CI leaves it out.
LINUX ?= $(CURDIR)/build/linux
LINUX_PACKAGES = linux-source-6.1 gcc-riscv64-linux-gnu flex bison bc xz-utils

.PHONY: linux-tools linux test-linux bench-linux

linux-tools: tools ## also the packages that build Linux; needs root
	apt-get install -y --no-install-recommends $(LINUX_PACKAGES)

linux: ## a small kernel and its RAM disk, in LINUX
	$(MAKE) -C testdata/linux OUT=$(abspath $(LINUX))

test-linux: linux ## boot that kernel on every engine
	$(GO) test -tags kernel ./bench -count 1 -v -run Linux -linux $(abspath $(LINUX))

bench-linux: linux ## time that kernel's boot on rvsim and on qemu-system
	$(GO) test -tags kernel ./bench -run '^$$' -bench LinuxBoot -benchtime 10x -linux $(abspath $(LINUX))

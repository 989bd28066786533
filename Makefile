GO ?= go
PACKAGES = lcov gcc gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-user qemu-system-misc \
	gdb-multiarch opensbi u-boot-qemu device-tree-compiler

.PHONY: build test test-all tools lint guests bench

build: ## the rvsim binary
	CGO_ENABLED=0 $(GO) build -trimpath -o rvsim ./cmd/rvsim

test: ## the tests that need Go alone
	$(GO) test ./...

test-all: ## also the tests that need the packages of `make tools`
	$(GO) test -tags tools ./...

tools: ## Debian's packages for test-all, guests and bench; needs root
	apt-get update
	apt-get install -y --no-install-recommends $(PACKAGES)

lint:
	$(GO) vet -tags tools ./...
	golangci-lint run --build-tags tools ./...

guests: ## rebuild the ELFs in testdata
	$(MAKE) -B -C testdata

bench: build ## rvsim beside its peers; options go in ARGS, see ARGS=--help
	$(MAKE) -s -C testdata peers
	$(GO) run ./bench $(ARGS)

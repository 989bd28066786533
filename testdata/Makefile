# Builds the guest programs; see README.md.
CROSS ?= riscv64-unknown-elf-
BUILD = ../build

# Each workload with its default number of rounds.
WORKLOADS = integer:2700 strings:750 chase:300 interp:750 hash:450 compress:450 sort:450 \
	double:600 single:700 rewrite:600 store-near:4000 store-far:4000 paged:300
NAMES = $(foreach w,$(WORKLOADS),$(firstword $(subst :, ,$w)))
# Those that are the same C everywhere.
PORTABLE = $(filter-out rewrite store-%,$(NAMES))

both = $(foreach name,$1,$(name).rv32.elf $(name).rv64.elf)

# The variables below are expanded in rules whose stem, $*, is the program's name.
ROUNDS = $(patsubst $*:%,%,$(filter $*:%,$(WORKLOADS)))
BASE = $(firstword $(subst -, ,$*))
WORK = src/$(BASE).c src/text.c
HARNESS = src/harness.c -DNAME='"$*"' -DROUNDS=$(ROUNDS) -DSUMS='"../sums/$(BASE).inc"' $(WORK)
FLOAT = $(filter double single,$*)
OPT = $(if $(filter strings hello,$*),-O0,-O2)
COMMON = $(OPT) -Wall -Wextra -Werror -ffp-contract=off -fno-math-errno

ISA32 = -march=rv32$(if $(FLOAT),gc -mabi=ilp32d,imac_zicsr_zifencei -mabi=ilp32)
ISA64 = -march=rv64$(if $(FLOAT)$(filter hello,$*),gc -mabi=lp64d,imac_zicsr_zifencei -mabi=lp64)
GUEST = $(CROSS)gcc $(COMMON) $(if $(findstring .rv32.,$@),$(ISA32),$(ISA64)) -ffreestanding -nostdlib -static \
	-ffunction-sections -Wl,--gc-sections,--no-warn-rwx-segments -o $@
USER_LEVEL = $(GUEST) -T src/user.ld src/start.S src/linux.c
BARE = $(GUEST) -mcmodel=medany -T src/bare.ld src/bare.S src/memory.c
DEBUG = -g -fdebug-prefix-map=$(CURDIR)=testdata -fdebug-prefix-map=$(shell $(CROSS)gcc -print-file-name=include)=include
# The host needs its fused multiply-add instruction to compete on floating point.
HOST = $(CC) $(COMMON) $(if $(FLOAT),-march=native)

SOURCES = $(wildcard src/*) Makefile
SUMS = $(patsubst %,sums/%.inc,$(PORTABLE) rewrite store)

.PHONY: guests peers
.DELETE_ON_ERROR:

guests: $(SUMS) $(call both,hello exit paged-short $(NAMES))

# What the benchmark's other peers run. Bare builds are left out without a cross compiler.
peers: $(PORTABLE:%=$(BUILD)/host/%) \
	$(if $(shell command -v $(CROSS)gcc),$(call both,$(patsubst %,$(BUILD)/bare/%,$(filter-out paged,$(PORTABLE)))))

sums/%.inc: $(SOURCES)
	@mkdir -p $(BUILD)/reference
	$(HOST) -o $(BUILD)/reference/$* src/reference.c $(WORK) -lm
	$(BUILD)/reference/$* > $@

$(BUILD)/host/%: $(SOURCES)
	@mkdir -p $(@D)
	$(HOST) -o $@ src/host.c $(HARNESS) -lm

define rules_for_width
hello.$1.elf exit.$1.elf: %.$1.elf: $(SOURCES)
	$$(USER_LEVEL) $$(if $$(filter hello,$$*),$$(DEBUG)) src/$$*.c
paged.$1.elf paged-short.$1.elf: %.$1.elf: $(SOURCES) $(SUMS)
	$$(BARE) src/trap.S src/kernel.c $$(HARNESS)
$(BUILD)/bare/%.$1.elf: $(SOURCES)
	@mkdir -p $$(@D)
	$$(BARE) $$(HARNESS)
%.$1.elf: $(SOURCES) $(SUMS)
	$$(USER_LEVEL) src/memory.c $$(HARNESS)
endef
$(foreach width,rv32 rv64,$(eval $(call rules_for_width,$(width))))

paged-short.%: ROUNDS = 1
store-near.%: COMMON += -DNEAR

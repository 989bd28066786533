# Builds and profiles the programs that sequences.txt is chosen from. Needs `make tools`.
ROOT = ../../../../..
BUILD = $(ROOT)/build/corpus
SRC = $(ROOT)/testdata/src

WORKLOADS = integer strings chase interp hash compress sort double single
PARTS = formats texts records maths
builds = $(foreach name,$1,$(foreach isa,$2,$(foreach level,$3,$(BUILD)/$(name).$(isa).$(level).elf)))
WORKLOAD_ELFS = $(call builds,$(WORKLOADS),rv32imac rv64imac,O0 O2 Os) $(call builds,double single,rv32imafdc rv64imafdc,O0 O2)
# Debian builds picolibc twice: for size, and for speed as "release".
LIBRARY_ELFS = $(call builds,$(PARTS),rv32imac rv64imac,O0 O2)

# The stem of each rule is NAME.ISA.LEVEL.
field = $(word $1,$(subst ., ,$*))
ISA = $(call field,2)
GCC = riscv64-unknown-elf-gcc -march=$(ISA) -mabi=$(if $(findstring 32,$(ISA)),ilp32,lp64)$(if $(findstring fd,$(ISA)),d) \
	-$(call field,3) -ffp-contract=off -fno-math-errno --specs=picolibc.specs --oslib=semihost --crt0=semihost \
	$(if $(findstring O2,$*),--picolibc-buildtype=release) \
	-Wl,--defsym=__flash_size=4M,--defsym=__ram_size=64M,--defsym=__stack_size=1M -o $@

.DELETE_ON_ERROR:

../sequences.txt: $(BUILD)/profile.txt ../choose.go ../templates.go
	go run .. choose < $< > $(BUILD)/sequences.txt
	cp $(BUILD)/sequences.txt $@

$(BUILD)/profile.txt: $(WORKLOAD_ELFS) $(LIBRARY_ELFS)
	go run $(ROOT)/bench/hotcode $^ > $@

$(WORKLOAD_ELFS): $(BUILD)/%.elf: workload.c
	@mkdir -p $(@D)
	$(GCC) -I$(SRC) $< $(SRC)/$(call field,1).c $(SRC)/text.c -lm

$(LIBRARY_ELFS): $(BUILD)/%.elf: library.c
	@mkdir -p $(@D)
	$(GCC) -DPART=$(call field,1) $< -lm

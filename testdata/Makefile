CROSS ?= riscv64-unknown-elf-

OPT = -O2
ISA32 = -march=rv32imac_zicsr_zifencei -mabi=ilp32
ISA64 = -march=rv64gc -mabi=lp64d
GUEST = $(CROSS)gcc $(OPT) -Wall -Wextra -Werror -ffreestanding -nostdlib -static -fdebug-prefix-map=$(CURDIR)=testdata \
	-Wl,--no-warn-rwx-segments

all: hello.rv32.elf hello.rv64.elf exit.rv32.elf exit.rv64.elf

hello.%: OPT = -O0 -g

%.rv32.elf: src/%.c
	$(GUEST) $(ISA32) -T src/user.ld -o $@ src/start.S src/linux.c $<
%.rv64.elf: src/%.c
	$(GUEST) $(ISA64) -T src/user.ld -o $@ src/start.S src/linux.c $<

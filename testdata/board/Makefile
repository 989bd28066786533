# Builds the guest for the virt board; see ../README.md.
CROSS ?= riscv64-unknown-elf-
ISA32 = -march=rv32imac_zicsr -mabi=ilp32
ISA64 = -march=rv64imac_zicsr -mabi=lp64

.PHONY: guests
guests: scheduler.rv32.elf scheduler.rv64.elf

scheduler.rv%.elf: switch.S scheduler.c ../src/bare.ld Makefile
	$(CROSS)gcc -O2 -Wall -Wextra -Werror $(ISA$*) -mcmodel=medany -ffreestanding -nostdlib -static \
		-Wl,--no-warn-rwx-segments -T ../src/bare.ld -o $@ switch.S scheduler.c

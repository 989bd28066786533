/* Layout of the user-level programs. */
ENTRY(_start)

SECTIONS
{
	. = 0x10000 + SIZEOF_HEADERS;
	.text : { *(.text.start) *(.text .text.*) }
	.rodata : { *(.rodata .rodata.*) }

	/* The next page, at the same offset in it, so that the file needs no padding. */
	. += 0x1000;
	/* Writable code, for the programs that store into it or beside it. */
	.rwx : { *(.rwx) }
	.data : { *(.data .data.*) }
	__global_pointer$ = . + 0x800;
	.sdata : { *(.srodata .srodata.* .sdata .sdata.*) }
	.bss : {
		*(.sbss .sbss.* .bss .bss.*)
		. = ALIGN(16) + 0x40000;
		stack_top = .;
	}
	_end = .;

	/DISCARD/ : { *(.comment .eh_frame) }
}

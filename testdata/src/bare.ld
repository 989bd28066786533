/* Layout of the programs that own the whole machine, whose RAM starts at 0x80000000. */
ENTRY(_start)

SECTIONS
{
	. = 0x80000000;
	text_start = .;
	.text : { *(.text.start) *(.text .text.*) }
	.rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
	text_end = ALIGN(0x1000);

	.htif text_end : { KEEP(*(.htif)) }
	.data : { *(.data .data.* .sdata .sdata.*) }
	.bss ALIGN(0x1000) : {
		*(.sbss .sbss.* .bss .bss.*)
		. = ALIGN(0x1000) + 0x10000;
		stack_top = .;
	}
	_end = .;

	/DISCARD/ : { *(.comment .eh_frame) }
}

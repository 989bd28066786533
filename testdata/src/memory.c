/* The two functions that the compiler calls even in freestanding code. */
#include "guest.h"

typedef unsigned long __attribute__((may_alias)) word;

void *memset(void *to, int value, size_t size)
{
	uint8_t *p = to;
	if ((uintptr_t)p % sizeof(word) == 0)
		for (; size >= sizeof(word); size -= sizeof(word), p += sizeof(word))
			*(word *)p = (uint8_t)value * (~0ul / 0xff);
	while (size--)
		*p++ = value;
	return to;
}

void *memcpy(void *to, const void *from, size_t size)
{
	uint8_t *p = to;
	const uint8_t *q = from;
	if (((uintptr_t)p | (uintptr_t)q) % sizeof(word) == 0)
		for (; size >= sizeof(word); size -= sizeof(word), p += sizeof(word), q += sizeof(word))
			*(word *)p = *(const word *)q;
	while (size--)
		*p++ = *q++;
	return to;
}

/* What every guest program can rely on. There is no C library. */
#ifndef GUEST_H
#define GUEST_H

#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* print writes text to standard output. */
void print(const char *text);

#endif

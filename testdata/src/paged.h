/* What the paged workload's kernel and its processes share. */
#ifndef PAGED_H
#define PAGED_H

#include "workload.h"

enum { PROCESSES = 4, HEAP_SIZE = 512 * 1024 };

enum call { CALL_EXIT, CALL_YIELD, CALL_READ, CALL_WRITE };

/* system_call enters the kernel. Reads and writes copy between buffer and the process's file. */
void system_call(enum call call, void *buffer, size_t size);

/* serve is the kernel's side of CALL_READ and CALL_WRITE. */
void serve(int pid, enum call call, void *buffer, size_t size);

/* process_main is a process's program. It owns HEAP_SIZE bytes at heap. */
uint32_t process_main(void *heap, uint32_t seed);

/* run_processes runs process_main once for each seed, and replaces the seed by its result. */
void run_processes(uint32_t values[PROCESSES]);

#endif

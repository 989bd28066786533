/* Paged code: four processes each serve requests from a key-value store of 512 KiB, and journal
   them through system calls. A call comes every few thousand instructions, and one in seventeen
   switches address space. kernel.c runs them on RISC-V; the host runs them one after another. */
#include "paged.h"

enum { BUCKETS = 4096, ITEMS = 7000, KEYS = 6000, BATCHES = 160, BATCH_SIZE = 64, FILE_SIZE = 16384 };

struct item {
	struct item *next;
	uint32_t key, fields[13];
};

struct store {
	struct item *buckets[BUCKETS], items[ITEMS];
	uint32_t used;
};

_Static_assert(sizeof(struct store) <= HEAP_SIZE, "the store must fit in a process's heap");

/* A ring: reads return what was written earlier. */
struct file {
	uint32_t words[FILE_SIZE / 4], read, written;
};

static struct file files[PROCESSES];

void serve(int pid, enum call call, void *buffer, size_t size)
{
	struct file *file = &files[pid];
	for (uint32_t *word = buffer; size >= sizeof *word; size -= sizeof *word, word++) {
		if (call == CALL_WRITE)
			file->words[file->written++ % COUNT(file->words)] = *word;
		else if (call == CALL_READ)
			*word = file->words[file->read++ % COUNT(file->words)];
	}
}

static struct item *find_or_add(struct store *store, uint32_t key)
{
	struct item **bucket = &store->buckets[fold(0, key) >> 20], *item = *bucket;
	while (item && item->key != key)
		item = item->next;
	if (item)
		return item;
	item = &store->items[store->used++];
	item->next = *bucket;
	item->key = key;
	for (size_t i = 0; i < COUNT(item->fields); i++)
		item->fields[i] = key + i;
	return *bucket = item;
}

static uint32_t handle(struct store *store, uint32_t request)
{
	struct item *item = find_or_add(store, request % KEYS >> (request >> 30));
	uint32_t reply = 0;
	if (request & 0x30000)
		for (size_t i = 0; i < COUNT(item->fields); i++)
			reply = reply * 33 + item->fields[i];
	else
		item->fields[(request >> 20) % COUNT(item->fields)] ^= request;
	return reply;
}

uint32_t process_main(void *heap, uint32_t seed)
{
	struct store *store = heap;
	uint32_t replies[BATCH_SIZE], sum = 0;

	store->used = 0;
	for (int i = 0; i < BUCKETS; i++)
		store->buckets[i] = NULL;
	for (int batch = 1; batch <= BATCHES; batch++) {
		for (int i = 0; i < BATCH_SIZE; i++)
			replies[i] = handle(store, random_next(&seed));
		system_call(CALL_WRITE, replies, sizeof replies);
		if (batch % 8)
			continue;
		for (int behind = 0; behind < 8; behind++) {
			system_call(CALL_READ, replies, sizeof replies);
			for (int i = 0; i < BATCH_SIZE; i++)
				sum = fold(sum, replies[i]);
		}
		system_call(CALL_YIELD, NULL, 0);
	}
	return sum;
}

uint32_t work(uint32_t seed)
{
	uint32_t values[PROCESSES], sum = 0;
	for (int pid = 0; pid < PROCESSES; pid++)
		values[pid] = fold(seed, pid);
	run_processes(values);
	for (int pid = 0; pid < PROCESSES; pid++)
		sum = fold(sum, values[pid]);
	return sum;
}

#ifndef __riscv

static int current_pid;

void system_call(enum call call, void *buffer, size_t size)
{
	serve(current_pid, call, buffer, size);
}

void run_processes(uint32_t values[PROCESSES])
{
	static struct store heaps[PROCESSES];
	for (current_pid = 0; current_pid < PROCESSES; current_pid++)
		values[current_pid] = process_main(&heaps[current_pid], values[current_pid]);
}

#endif

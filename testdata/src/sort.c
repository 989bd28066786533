/* Sorting records three ways: quicksort through a comparison function, merge sort and radix sort. */
#include "workload.h"

enum { RECORDS = 4096, SHORT_RUN = 12 };

struct record {
	uint32_t id;
	int16_t score;
	uint16_t group;
};

typedef int order(const struct record *, const struct record *);

static struct record records[RECORDS], spare[RECORDS];

static int by_id(const struct record *a, const struct record *b)
{
	return (a->id > b->id) - (a->id < b->id);
}

static int by_group(const struct record *a, const struct record *b)
{
	return a->group != b->group ? a->group - b->group : by_id(a, b);
}

static void insertion_sort(struct record *r, int count, order *compare)
{
	for (int i = 1; i < count; i++) {
		struct record moved = r[i];
		int j = i;
		for (; j > 0 && compare(&moved, &r[j - 1]) < 0; j--)
			r[j] = r[j - 1];
		r[j] = moved;
	}
}

static void quicksort(struct record *r, int count, order *compare)
{
	while (count > SHORT_RUN) {
		struct record pivot = r[(count - 1) / 2];
		int low = -1, high = count;
		for (;;) {
			while (compare(&r[++low], &pivot) < 0)
				;
			while (compare(&r[--high], &pivot) > 0)
				;
			if (low >= high)
				break;
			struct record swapped = r[low];
			r[low] = r[high];
			r[high] = swapped;
		}
		quicksort(r, high + 1, compare);
		r += high + 1;
		count -= high + 1;
	}
	insertion_sort(r, count, compare);
}

static void merge_sort_by_score(struct record *r, int count)
{
	if (count < 2)
		return;
	int half = count / 2;
	merge_sort_by_score(r, half);
	merge_sort_by_score(r + half, count - half);
	for (int i = 0; i < half; i++)
		spare[i] = r[i];
	for (int left = 0, right = half, out = 0; left < half; out++)
		r[out] = right < count && r[right].score < spare[left].score ? r[right++] : spare[left++];
}

static void radix_pass(struct record *to, const struct record *from, int shift)
{
	uint32_t starts[257] = {0};
	for (int i = 0; i < RECORDS; i++)
		starts[(from[i].id >> shift & 0xff) + 1]++;
	for (int i = 1; i < 256; i++)
		starts[i] += starts[i - 1];
	for (int i = 0; i < RECORDS; i++)
		to[starts[from[i].id >> shift & 0xff]++] = from[i];
}

static uint32_t fold_records(uint32_t sum)
{
	for (int i = 0; i < RECORDS; i++)
		sum = fold(sum, records[i].id);
	return sum;
}

uint32_t work(uint32_t seed)
{
	for (int i = 0; i < RECORDS; i++) {
		uint32_t r = random_next(&seed);
		records[i] = (struct record){random_next(&seed), (int)(r % 2001) - 1000, r >> 26};
	}
	quicksort(records, RECORDS, by_id);
	uint32_t sum = fold_records(0);
	merge_sort_by_score(records, RECORDS);
	sum = fold_records(sum);
	quicksort(records, RECORDS, by_group);
	sum = fold_records(sum);
	for (int shift = 0; shift < 32; shift += 16) {
		radix_pass(spare, records, shift);
		radix_pass(records, spare, shift + 8);
	}
	return fold_records(sum);
}

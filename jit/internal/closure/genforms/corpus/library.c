/* Spends its time in the C library and the compiler's run-time routines. PART names the function to run. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static char text[512], copy[512];

long formats(int i)
{
	int number;
	double real;
	snprintf(text, sizeof text, "%d %g %-12s %#llx %8.3f", rand(), rand() / 7e3, "word", 977ull * rand(), i * 0.37);
	sscanf(text, "%d %lf %s", &number, &real, copy);
	time_t when = rand();
	strftime(copy, sizeof copy, "%A %d %B %Y %T", gmtime(&when));
	return number + strtol(text, NULL, 10) + lround(strtod(strchr(text, ' '), NULL));
}

long texts(int i)
{
	size_t length = 8 + rand() % 90;
	for (size_t n = 0; n < length; n++)
		text[n] = "etaoin shrdlu,"[rand() % 14];
	text[length] = 0;
	long sum = strcmp(strcpy(copy, text), text) + memcmp(copy, text, length) + strlen(strcat(copy, text));
	sum += !strstr(copy, "hat") + !strrchr(copy, 'u') + strncasecmp(copy, text, i % 40);
	memmove(copy + i % 8, copy, length);
	for (char *word = strtok(copy, " ,"); word; word = strtok(NULL, " ,"))
		sum += toupper(*word) + strspn(word, "aeiou");
	memset(memcpy(copy, text, length), 0, length);
	return sum;
}

struct record {
	struct record *next;
	short grade, stock;
	long long price;
	char name[12];
};

static int by_price(const void *a, const void *b)
{
	const struct record *x = a, *y = b;
	return x->price != y->price ? (x->price > y->price) - (x->price < y->price) : x->grade - y->grade;
}

long records(int i)
{
	struct record *list = NULL, *table = NULL;
	int count = 0;
	while (count < 10 + i % 30) {
		struct record *r = calloc(1, sizeof *r + rand() % 64);
		*r = (struct record){list, rand() % 9, rand() % 300, 1000003ll * rand() / (i + 1) % 5000, "part"};
		list = r;
		table = realloc(table, ++count * sizeof *table);
		table[count - 1] = *r;
	}
	qsort(table, count, sizeof *table, by_price);
	long sum = 0;
	for (struct record *r = list, *next; r; r = next) {
		struct record *found = bsearch(r, table, count, sizeof *table, by_price);
		sum += found->stock * r->grade;
		next = r->next;
		free(r);
	}
	free(table);
	return sum;
}

long maths(int i)
{
	double x = rand() / 1e8 + 0.1;
	float y = i * 0.01f + 0.5f;
	return lround(sin(x) * exp(-x) + log(x) / atan2(x, y) + pow(x, 1.7) + fmod(sqrt(x), 0.3)) +
	       lroundf(cosf(y) * logf(y) + powf(y, 0.3f) / sqrtf(y));
}

int main(void)
{
	volatile long sum = 0;
	for (int i = 0; i < 200; i++)
		sum += PART(i);
	return 0;
}

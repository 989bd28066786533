/* Calls and strings, built at -O0: indexes the words of a text and formats a report. */
#include "workload.h"

enum { TEXT_SIZE = 8192, WORD_SIZE = 16, MOST_ENTRIES = 1024, BUCKETS = 64 };

struct entry {
	char word[WORD_SIZE];
	int count;
	int first_line;
	struct entry *next;
};

struct scanner {
	const char *at;
	int line;
};

static char text[TEXT_SIZE];
static struct entry entries[MOST_ENTRIES];
static struct entry *buckets[BUCKETS];
static int entry_count;

static int is_letter(char c)
{
	return c >= 'a' && c <= 'z';
}

static char to_upper(char c)
{
	return is_letter(c) ? c - 'a' + 'A' : c;
}

static int length(const char *s)
{
	int n = 0;
	while (s[n])
		n++;
	return n;
}

static int compare(const char *a, const char *b)
{
	while (*a && *a == *b) {
		a++;
		b++;
	}
	return *a - *b;
}

static void copy(char *to, const char *from)
{
	while ((*to++ = *from++))
		;
}

static void append(char *to, const char *from)
{
	copy(to + length(to), from);
}

static void append_number(char *to, int number)
{
	char digit[2] = {'0' + number % 10, 0};
	if (number >= 10)
		append_number(to, number / 10);
	append(to, digit);
}

static uint32_t hash(const char *s)
{
	uint32_t h = 0;
	for (; *s; s++)
		h = h * 31 + *s;
	return h;
}

/* next_word returns 0 at the end of the text. */
static int next_word(struct scanner *scanner, char *word)
{
	int n = 0;
	for (; *scanner->at && !is_letter(*scanner->at); scanner->at++)
		if (*scanner->at == '\n')
			scanner->line++;
	while (is_letter(*scanner->at) && n < WORD_SIZE - 1)
		word[n++] = *scanner->at++;
	word[n] = 0;
	return n;
}

static void record(const char *word, int line)
{
	struct entry **link = &buckets[hash(word) % BUCKETS];
	while (*link && compare((*link)->word, word) < 0)
		link = &(*link)->next;
	if (*link && compare((*link)->word, word) == 0) {
		(*link)->count++;
	} else if (entry_count < MOST_ENTRIES) {
		struct entry fresh = {.count = 1, .first_line = line, .next = *link};
		copy(fresh.word, word);
		entries[entry_count] = fresh;
		*link = &entries[entry_count++];
	}
}

static void describe(const struct entry *entry, char *line)
{
	copy(line, entry->word);
	line[0] = to_upper(line[0]);
	append(line, " occurs ");
	append_number(line, entry->count);
	append(line, entry->count == 1 ? " time" : " times");
	append(line, ", first on line ");
	append_number(line, entry->first_line);
}

uint32_t work(uint32_t seed)
{
	struct scanner scanner = {text, 1};
	char word[WORD_SIZE], line[80];
	uint32_t sum = 0;

	make_text(text, sizeof text, seed);
	entry_count = 0;
	for (int i = 0; i < BUCKETS; i++)
		buckets[i] = NULL;
	while (next_word(&scanner, word))
		record(word, scanner.line);
	for (int i = 0; i < BUCKETS; i++) {
		for (const struct entry *entry = buckets[i]; entry; entry = entry->next) {
			describe(entry, line);
			sum = fold(sum, hash(line));
		}
	}
	return sum;
}

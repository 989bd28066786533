/* Compression: LZ77 with hash chains and variable-length codes, there and back. */
#include "workload.h"

enum { TEXT_SIZE = 24576, HEADS = 4096, SHORTEST = 3, LONGEST = 64, PROBES = 16, DISTANCE_BITS = 15 };

struct stream {
	uint8_t *at;
	uint32_t bits;
	int count;
};

struct match {
	int length, distance;
};

static uint8_t text[TEXT_SIZE], packed[2 * TEXT_SIZE], unpacked[TEXT_SIZE];
/* Positions in the text; 0 ends a chain. */
static uint16_t heads[HEADS], earlier[TEXT_SIZE];

static void put_bits(struct stream *s, uint32_t value, int count)
{
	s->bits |= value << s->count;
	for (s->count += count; s->count >= 8; s->count -= 8, s->bits >>= 8)
		*s->at++ = s->bits;
}

static uint32_t get_bits(struct stream *s, int count)
{
	for (; s->count < count; s->count += 8)
		s->bits |= (uint32_t)*s->at++ << s->count;
	uint32_t value = s->bits & ((1u << count) - 1);
	s->bits >>= count;
	s->count -= count;
	return value;
}

/* put_gamma writes a positive number as its width in unary, then the bits below its highest. */
static void put_gamma(struct stream *s, uint32_t value)
{
	int width = 0;
	while (value >> (width + 1))
		width++;
	put_bits(s, 1u << width, width + 1);
	put_bits(s, value - (1u << width), width);
}

static uint32_t get_gamma(struct stream *s)
{
	int width = 0;
	while (!get_bits(s, 1))
		width++;
	return (1u << width) + get_bits(s, width);
}

static void remember(int at)
{
	if (at + SHORTEST > TEXT_SIZE)
		return;
	uint16_t *head = &heads[(text[at] << 7 ^ text[at + 1] << 4 ^ text[at + 2]) % HEADS];
	earlier[at] = *head;
	*head = at;
}

static struct match longest_match(int at)
{
	struct match best = {0, 0};
	int limit = TEXT_SIZE - at < LONGEST ? TEXT_SIZE - at : LONGEST;
	for (int from = earlier[at], probes = PROBES; from && probes; from = earlier[from], probes--) {
		int length = 0;
		while (length < limit && text[from + length] == text[at + length])
			length++;
		if (length > best.length)
			best = (struct match){length, at - from};
	}
	return best;
}

static uint32_t pack(void)
{
	struct stream out = {packed, 0, 0};
	for (int i = 0; i < HEADS; i++)
		heads[i] = 0;
	for (int at = 0; at < TEXT_SIZE;) {
		remember(at);
		struct match match = longest_match(at);
		if (match.length < SHORTEST) {
			put_gamma(&out, 1);
			put_bits(&out, text[at++], 8);
			continue;
		}
		put_gamma(&out, match.length);
		put_bits(&out, match.distance, DISTANCE_BITS);
		for (int end = at++ + match.length; at < end; at++)
			remember(at);
	}
	put_bits(&out, 0, 7);
	return out.at - packed;
}

static void unpack(void)
{
	struct stream in = {packed, 0, 0};
	for (uint8_t *out = unpacked; out < unpacked + TEXT_SIZE;) {
		uint32_t length = get_gamma(&in);
		if (length == 1) {
			*out++ = get_bits(&in, 8);
			continue;
		}
		const uint8_t *from = out - get_bits(&in, DISTANCE_BITS);
		while (length--)
			*out++ = *from++;
	}
}

uint32_t work(uint32_t seed)
{
	make_text((char *)text, sizeof text, seed);
	uint32_t size = pack(), sum = size;
	for (uint32_t i = 0; i < size; i++)
		sum = fold(sum, packed[i]);
	unpack();
	for (int i = 0; i < TEXT_SIZE; i++)
		sum += unpacked[i] != text[i];
	return sum;
}

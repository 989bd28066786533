/* Pointer chasing: a search tree under insertion, look-up and removal, and a walk over a graph. */
#include "workload.h"

enum { NODES = 4096, KEYS = 8192, OPERATIONS = 12000, VERTICES = 4096, EDGES = 4 * VERTICES, SEARCHES = 6 };

/* A treap: a search tree by key and a heap by priority. */
struct node {
	struct node *left, *right;
	uint32_t key, priority;
};

struct edge {
	struct vertex *to;
	struct edge *next;
};

struct vertex {
	struct edge *edges;
	struct vertex *next_queued;
	uint32_t distance;
};

static struct node nodes[NODES], *free_nodes;
static struct vertex vertices[VERTICES];
static struct edge edges[EDGES];

static struct node **find(struct node **link, uint32_t key)
{
	while (*link && (*link)->key != key)
		link = key < (*link)->key ? &(*link)->left : &(*link)->right;
	return link;
}

static struct node *insert(struct node *tree, struct node *node)
{
	if (!tree)
		return node;
	struct node *child;
	if (node->key < tree->key) {
		child = tree->left = insert(tree->left, node);
		if (child->priority <= tree->priority)
			return tree;
		tree->left = child->right;
		child->right = tree;
	} else {
		child = tree->right = insert(tree->right, node);
		if (child->priority <= tree->priority)
			return tree;
		tree->right = child->left;
		child->left = tree;
	}
	return child;
}

static struct node *join(struct node *low, struct node *high)
{
	if (!low || !high)
		return low ? low : high;
	if (low->priority > high->priority) {
		low->right = join(low->right, high);
		return low;
	}
	high->left = join(low, high->left);
	return high;
}

static void release(struct node *node)
{
	node->left = free_nodes;
	free_nodes = node;
}

static uint32_t fold_tree(uint32_t sum, const struct node *tree)
{
	for (; tree; tree = tree->right)
		sum = fold(fold_tree(sum, tree->left), tree->key);
	return sum;
}

/* churn inserts each random key that is absent and removes each that is present. */
static uint32_t churn(uint32_t seed)
{
	struct node *root = NULL;
	free_nodes = NULL;
	for (int i = 0; i < NODES; i++)
		release(&nodes[i]);
	for (int i = 0; i < OPERATIONS; i++) {
		uint32_t key = random_next(&seed) % KEYS;
		struct node **link = find(&root, key), *node = *link;
		if (node) {
			*link = join(node->left, node->right);
			release(node);
		} else if ((node = free_nodes)) {
			free_nodes = node->left;
			*node = (struct node){.key = key, .priority = random_next(&seed)};
			root = insert(root, node);
		}
	}
	return fold_tree(0, root);
}

/* total_distance searches the graph breadth first. */
static uint32_t total_distance(struct vertex *start)
{
	uint32_t total = 0;
	for (int i = 0; i < VERTICES; i++) {
		vertices[i].distance = 0;
		vertices[i].next_queued = NULL;
	}
	start->distance = 1;
	for (struct vertex *v = start, *last = start; v; v = v->next_queued) {
		total += v->distance;
		for (const struct edge *e = v->edges; e; e = e->next) {
			if (e->to->distance == 0) {
				e->to->distance = v->distance + 1;
				last = last->next_queued = e->to;
			}
		}
	}
	return total;
}

void setup(void)
{
	uint32_t seed = 1;
	for (int i = 0; i < EDGES; i++) {
		struct vertex *from = &vertices[random_next(&seed) % VERTICES];
		edges[i] = (struct edge){&vertices[random_next(&seed) / 4096 % VERTICES], from->edges};
		from->edges = &edges[i];
	}
}

uint32_t work(uint32_t seed)
{
	uint32_t sum = churn(seed);
	for (int i = 0; i < SEARCHES; i++)
		sum = fold(sum, total_distance(&vertices[random_next(&seed) % VERTICES]));
	return sum;
}

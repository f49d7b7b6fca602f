#include <stdlib.h>

#include "queue.h"

int order_queue_grow(struct order_queue *queue)
{
	size_t capacity = queue->capacity ? queue->capacity * 2 : 16;
	struct order *items = realloc(queue->items, capacity * sizeof(*items));

	if (!items)
		return -1;
	queue->items = items;
	queue->capacity = capacity;
	return 0;
}

int refund_queue_grow(struct refund_queue *queue)
{
	size_t capacity = queue->capacity ? queue->capacity * 2 : 4;
	struct refund *items = realloc(queue->items, capacity * sizeof(*items));

	if (!items)
		return -1;
	queue->items = items;
	queue->capacity = capacity;
	return 0;
}

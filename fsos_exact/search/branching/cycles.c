/* Shortest odd cycles, by Dijkstra's method in the double cover: see cycles.py. */
#include "common.h"

typedef struct { double distance; int32_t literal; } Entry;

static void push(Entry *heap, int *size, Entry entry) {
    int i = (*size)++;
    for (; i && heap[(i - 1) / 2].distance > entry.distance; i = (i - 1) / 2) heap[i] = heap[(i - 1) / 2];
    heap[i] = entry;
}

static Entry pop(Entry *heap, int *size) {
    Entry top = heap[0], last = heap[--*size];
    int i = 0;
    for (int child; (child = 2 * i + 1) < *size; i = child) {
        child += child + 1 < *size && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance) break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    return top;
}

/* For each source, its shortest odd cycle below the limit, as literals after their number.
 * Returns the length of `out`, or -1 without memory. */
int odd_cycles(int literals, const int32_t *starts, const int32_t *ends, const double *lengths,
               int count, const int32_t *sources, double limit, int32_t *out, int room) {
    Entry *heap = malloc(sizeof(Entry) * (starts[literals] + 1) + 16 * (size_t)literals);
    if (!heap) return -1;
    double *distances = (double *)(heap + starts[literals] + 1);
    int32_t *before = (int32_t *)(distances + literals), *seen = before + literals;
    int written = 0;
    EACH(i, literals) seen[i] = -1;
    for (int k = 0; k < count && written + 2 * literals < room; k++) {
        int size = 0, source = sources[k], middle = -1;
        double least = limit;
        seen[source] = k, distances[source] = 0, before[source] = -1;
        push(heap, &size, (Entry){0, source});
        while (size) {
            Entry here = pop(heap, &size);
            if (2 * here.distance >= least) break;
            if (here.distance > distances[here.literal]) continue;
            for (int e = starts[here.literal]; e < starts[here.literal + 1]; e++) {
                int end = ends[e];
                double distance = here.distance + lengths[e];
                if (distance >= least || (seen[end] == k && distances[end] <= distance)) continue;
                seen[end] = k, distances[end] = distance, before[end] = here.literal;
                push(heap, &size, (Entry){distance, end});
                if (seen[end ^ 1] == k && distance + distances[end ^ 1] < least)
                    least = distance + distances[end ^ 1], middle = end;
            }
        }
        if (middle < 0) continue;
        int32_t *cycle = out + written + 1, first = 0, length = 0;
        for (int literal = middle; literal >= 0; literal = before[literal]) first++;
        length = first;
        for (int literal = middle; literal >= 0; literal = before[literal]) cycle[--first] = literal;
        for (int literal = before[middle ^ 1]; literal >= 0; literal = before[literal]) cycle[length++] = literal ^ 1;
        cycle[-1] = length, written += length + 1;
    }
    free(heap);
    return written;
}

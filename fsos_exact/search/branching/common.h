/* The inner loops of the search. Nothing here is trusted, and none of it is needed: each C file names
 * the Python module that describes it and holds any slower twin. native.py loads them. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define EACH(i, count) for (int i = 0; i < (count); i++)

/* A pseudo-random integer below the bound. */
static inline uint32_t draw(uint64_t *state, uint32_t bound) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*state >> 32) * bound >> 32);
}

/* Python lays the structures out as 64-bit words. */
_Static_assert(sizeof(void *) == 8, "pointers must have 64 bits");

#define VERSION 2

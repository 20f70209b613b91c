/* Disjoint inconsistent sets of clauses, by unit propagation and failed literals: see cores.py.
 *
 * A literal is 2 * variable + (1 if negated). A trace lists clauses that become unit or false in
 * turn, and ~literal for an assumption.
 */
#include "common.h"

#define NONE (-1)
#define ASSUMED INT32_MIN
/* What shortening a clause counts for in branching, beside one of three literals. */
#define UNIT_SCORE 4
#define BINARY_SCORE 2
#define LONG_SCORE 0.25
/* Repacking halves the tree, and so its check. It is tried when few cores are missing, until this
 * many tries in a row gain nothing. It drops a core of average length with this probability, and
 * accepts an equal weight whose traces are at most so much longer. */
#define MOST_MISSING 3
#define PATIENCE 10
#define DROPPED 0.9
#define GROWTH 5

typedef struct { int32_t clause, first, second; } Watch;

typedef struct {
    int64_t variables, clauses, room;
    const int32_t *starts, *literals;
    const int64_t *weights;
    char *text;
    int8_t *truth;
} Formula;

typedef struct {
    const Formula *f;
    int8_t *truth;
    int64_t *left;
    /* The watches of a literal are the open clauses that lose a literal when it becomes true. */
    Watch *watches;
    int32_t *begin, *end, *trail, *reason, *seen, *units, *probes, *scratch, *passed, *order, *charged;
    int height, done, stamp, unit_count, probed, probe_room, epoch, depth, ranked;
    int64_t needed;
    uint64_t seed;
} State;

static inline void assign(State *s, int literal, int reason) {
    s->truth[literal] = 1, s->truth[literal ^ 1] = -1;
    s->reason[literal >> 1] = reason, s->trail[s->height++] = literal;
}

static inline void undo(State *s, int height) {
    while (s->height > height) {
        int literal = s->trail[--s->height];
        s->truth[literal] = s->truth[literal ^ 1] = 0;
    }
    s->done = height;
}

/* How many literals of a clause are open, up to `most`, or NONE if one is true. */
static inline int open_literals(const State *s, int clause, int *found, int most) {
    int count = 0;
    for (int k = s->f->starts[clause]; k < s->f->starts[clause + 1]; k++) {
        int literal = s->f->literals[k];
        if (s->truth[literal] > 0) return NONE;
        if (!s->truth[literal] && count++ < most) found[count - 1] = literal;
    }
    return count;
}

/* Propagate clauses that have at least this weight left. Returns a false one, or NONE. */
static int propagate(State *s, int64_t least) {
    const int8_t *truth = s->truth;
    while (s->done < s->height) {
        int literal = s->trail[s->done++];
        for (Watch *w = s->watches + s->begin[literal]; w < s->watches + s->end[literal]; w++) {
            int unit = w->first;
            if (unit == NONE) {
                int count = s->left[w->clause] < least ? NONE : open_literals(s, w->clause, &unit, 1);
                if (count == 0) return w->clause;
                if (count != 1) continue;
            } else {
                int sum = truth[unit] + truth[w->second];
                if (sum >= 0 || s->left[w->clause] < least) continue;
                if (sum == -2) return w->clause;
                if (truth[unit]) unit = w->second;
            }
            assign(s, unit, w->clause);
        }
    }
    return NONE;
}

/* Watch the open clauses of at least this weight, the binary ones first, and list the unit ones. */
static void watch(State *s, int64_t least) {
    const Formula *f = s->f;
    const int never = 2 * f->variables;
    int longer = 0, open[3];
    memcpy(s->end, s->begin, sizeof(int32_t) * never);
    s->unit_count = 0;
    EACH(c, f->clauses) {
        int count = s->left[c] < least ? NONE : open_literals(s, c, open, 2);
        if (count == 0 || count == 1) s->units[s->unit_count++] = c;
        if (count == 2) EACH(k, 2) s->watches[s->end[open[k] ^ 1]++] = (Watch){c, open[!k], never};
        if (count > 2) s->scratch[longer++] = c;
    }
    EACH(i, longer) {
        int c = s->scratch[i];
        if (open_literals(s, c, open, 3) == 3)
            EACH(k, 3) s->watches[s->end[open[k] ^ 1]++] = (Watch){c, open[(k + 1) % 3], open[(k + 2) % 3]};
        else
            for (int k = f->starts[c]; k < f->starts[c + 1]; k++)
                if (!s->truth[f->literals[k]])
                    s->watches[s->end[f->literals[k] ^ 1]++] = (Watch){c, NONE, NONE};
    }
}

/* Take the unit clauses one at a time, each with all that follows from it. */
static int propagate_units(State *s, int64_t least) {
    EACH(i, s->unit_count) {
        int c = s->units[i], unit = 0;
        int count = s->left[c] < least ? NONE : open_literals(s, c, &unit, 1);
        if (count == 0) return c;
        if (count == 1) {
            assign(s, unit, c);
            if ((c = propagate(s, least)) != NONE) return c;
        }
    }
    return NONE;
}

static inline void mark(State *s, int clause) {
    for (int k = s->f->starts[clause]; k < s->f->starts[clause + 1]; k++)
        s->seen[s->f->literals[k] >> 1] = s->stamp;
}

/* Write the trace of a conflict, back to this height. Returns its length, or NONE without room.
 * A failed literal's reason is ~offset of its own trace in `probes`, which begins with a length. */
static int explain(State *s, int conflict, int height, int32_t *out, int64_t room) {
    int length = 0;
    if (room < 1) return NONE;
    s->stamp++;
    mark(s, out[length++] = conflict);
    for (int i = s->height - 1; i >= height; i--) {
        int variable = s->trail[i] >> 1, reason = s->reason[variable];
        if (s->seen[variable] != s->stamp || reason == ASSUMED) continue;
        const int32_t *steps = reason >= 0 ? &reason : s->probes + ~reason + 1;
        int count = reason >= 0 ? 1 : steps[-1];
        if (length + count > room) return NONE;
        while (count--)
            if ((out[length++] = steps[count]) >= 0) mark(s, steps[count]);
    }
    EACH(i, length / 2) {
        int32_t step = out[i];
        out[i] = out[length - 1 - i], out[length - 1 - i] = step;
    }
    return length;
}

/* Try a literal. If it fails, assert its negation, and return 1. */
static int fails(State *s, int literal) {
    int height = s->height, length = NONE, room = s->probe_room - s->probed - 2;
    assign(s, literal, ASSUMED);
    int conflict = propagate(s, 1);
    int32_t *trace = s->probes + s->probed;
    if (conflict != NONE) length = explain(s, conflict, height, trace + 2, room);
    else for (int i = height; i < s->height; i++) s->passed[s->trail[i]] = s->epoch;
    undo(s, height);
    if (length == NONE) return 0;
    trace[0] = length + 1, trace[1] = ~literal;
    assign(s, literal ^ 1, ~s->probed);
    s->probed += length + 2;
    return 1;
}

/* A conflict from a literal that fails both ways or, if `chained`, from any failed literals. */
static int look_ahead(State *s, int count, int *place, int chained) {
    int height = s->height;
    s->epoch++;
    for (int idle = 0; idle < count && (chained || *place < count); idle++, ++*place) {
        int first = s->order[*place % count];
        EACH(side, 1 + chained) {
            int literal = first ^ side ^ chained;
            if (s->truth[literal] || s->passed[literal] == s->epoch || !fails(s, literal)) continue;
            int conflict = propagate(s, 1);
            if (conflict != NONE) return conflict;
            if (chained) idle = 0, s->epoch++;
            else undo(s, height), s->probed = 0;
        }
    }
    return NONE;
}

typedef struct { double score; int32_t literal; } Ranked;

static int by_score(const void *a, const void *b) {
    const Ranked *x = a, *y = b;
    return x->score != y->score ? (x->score < y->score) - (x->score > y->score) : x->literal - y->literal;
}

/* Rank the open variables by the clauses that they shorten. Each comes as its weaker literal. */
static int rank(State *s, int64_t needed, double *scores, Ranked *ranked) {
    const int never = 2 * s->f->variables;
    int count = 0, unit = 0;
    double sum = 0, soft = 0;
    EACH(c, s->f->clauses) if (s->left[c] < needed) sum += s->left[c], soft++;
    const double hard = soft ? 2 * sum / soft : 1;
#define WEIGHT(c) (s->left[c] < needed ? s->left[c] / hard : 1)
    EACH(literal, never) {
        scores[literal] = 0;
        for (Watch *w = s->watches + s->begin[literal]; w < s->watches + s->end[literal]; w++)
            scores[literal] += WEIGHT(w->clause) * (w->second == never ? BINARY_SCORE : w->first == NONE ? LONG_SCORE : 1);
    }
    EACH(i, s->unit_count)
        if (open_literals(s, s->units[i], &unit, 1) == 1) scores[unit ^ 1] += UNIT_SCORE * WEIGHT(s->units[i]);
    for (int literal = 0; literal < never; literal += 2) {
        double a = scores[literal], b = scores[literal + 1];
        if (a + b > 0) ranked[count++] = (Ranked){a * b + (a + b) / 64, literal + (b < a)};
    }
    qsort(ranked, count, sizeof(Ranked), by_score);
    EACH(i, count) s->order[i] = ranked[i].literal;
    return count;
}

/* Cores one after another, each after its length, and their weights. */
typedef struct { int32_t *rows; int64_t *weights, found; int count, length; } Packing;

static void charge(State *s, const int32_t *core, int64_t weight) {
    s->stamp++;
    EACH(i, core[-1])
        if (core[i] >= 0 && s->f->weights[core[i]] < s->needed && s->charged[core[i]] != s->stamp)
            s->charged[core[i]] = s->stamp, s->left[core[i]] -= weight;
}

/* Give the core that follows the packing's rows all the weight that its clauses have left. */
static void admit(State *s, Packing *p) {
    const int32_t *core = p->rows + p->length + 1;
    int64_t weight = s->needed;
    EACH(i, core[-1]) if (core[i] >= 0 && s->left[core[i]] < weight) weight = s->left[core[i]];
    if (!weight) return;
    charge(s, core, weight);
    p->weights[p->count++] = weight, p->found += weight, p->length += core[-1] + 1;
}

/* Add cores while there are any: from unit clauses, then from ever more failed literals. */
static void fill(State *s, Packing *p) {
    int base = s->height, place = 0, round = 0;
    while (p->found < s->needed) {
        s->probed = 0;
        int conflict = propagate_units(s, 1);
        if (conflict == NONE) conflict = look_ahead(s, s->ranked, &place, 0);
        if (conflict == NONE) conflict = look_ahead(s, s->ranked, &round, 1);
        int32_t *core = p->rows + p->length + 1;
        int64_t room = s->f->room - p->length - 1;
        int size = conflict == NONE ? NONE : explain(s, conflict, s->depth, core, room);
        undo(s, base);
        if (size == NONE) return;
        core[-1] = size;
        admit(s, p);
    }
}

static void shuffle(State *s, int32_t *items, int count) {
    EACH(i, count) {
        int j = draw(&s->seed, i + 1), item = items[i];
        items[i] = items[j], items[j] = item;
    }
}

/* Drop some cores at random, the longer the likelier, and fill up again in another order. */
static void repack(State *s, const Packing *from, Packing *to) {
    memcpy(s->left, s->f->weights, 8 * s->f->clauses);
    to->found = to->count = to->length = 0;
    for (const int32_t *row = from->rows; row < from->rows + from->length; row += *row + 1) {
        if (*row > 2 && draw(&s->seed, from->length) < DROPPED * from->count * *row) continue;
        memcpy(to->rows + to->length, row, 4 * (*row + 1));
        admit(s, to);
    }
    shuffle(s, s->units, s->unit_count);
    fill(s, to);
}

/* Write the cores as the rule reads them, each after a semicolon. Returns the text's length. */
static int64_t spell(const Packing *p, char *text) {
    char *end = text;
    for (const int32_t *row = p->rows; row < p->rows + p->length; row += *row + 1)
        EACH(i, *row) {
            char digits[10];
            int count = 0, step = row[i + 1];
            *end++ = i ? ' ' : ';';
            if (step < 0) *end++ = '?', step = ~step;
            do digits[count++] = '0' + step % 10; while (step /= 10);
            while (count) *end++ = digits[--count];
        }
    return end - text;
}

/* Seek cores of the `needed` weight under the assumed literals. `result` gets the weight found, the
 * length of their text, a literal to branch on or NONE, and how many assumptions they use. The
 * negations of those follow. */
int pack(const Formula *f, const int32_t *assumed, int depth, int64_t needed, int64_t *result) {
    const int n = f->variables, m = f->clauses, total = f->starts[m], probe_room = 16 * n + 64;
    State state = {f, f->truth, .probe_room = probe_room, .depth = depth, .needed = needed}, *s = &state;
    size_t words = 11 * (size_t)n + 2 + 3 * (size_t)m + probe_room + 3 * (size_t)total + 2 * f->room;
    char *memory = malloc(24 * (m + 1L) + (16 + sizeof(Ranked)) * (size_t)n + 4 * words);
    if (!memory) return 1;
    s->left = (int64_t *)memory;
    /* Each core but the last uses a clause up. */
    Packing best = {NULL, s->left + m + 1}, other = {NULL, s->left + 2 * (m + 1)};
    double *scores = (double *)(s->left + 3 * (m + 1));
    Ranked *ranked = (Ranked *)(scores + 2 * n);
    int32_t *next = (int32_t *)(ranked + n);
    memset(next, 0, 4 * (5 * (size_t)n + 2 + m));
#define TAKE(count) (next += (count), next - (count))
    s->begin = TAKE(2 * n + 2), s->seen = TAKE(n), s->passed = TAKE(2 * n), s->charged = TAKE(m);
    s->end = TAKE(2 * n), s->trail = TAKE(n), s->reason = TAKE(n), s->order = TAKE(n);
    s->units = TAKE(m), s->scratch = TAKE(m), s->probes = TAKE(probe_room), other.rows = TAKE(f->room);
    best.rows = TAKE(f->room), s->watches = (Watch *)next;
    EACH(k, total) s->begin[(f->literals[k] ^ 1) + 1]++;
    EACH(literal, 2 * n) s->begin[literal + 1] += s->begin[literal];
    memset(s->truth, 0, 2 * n), s->truth[2 * n] = -1;
    memcpy(s->left, f->weights, 8 * (size_t)m);
    EACH(i, depth) assign(s, assumed[i], ASSUMED);
    s->done = depth;

    watch(s, needed);
    int conflict = propagate_units(s, needed);
    if (conflict == NONE) {
        watch(s, 1);
        s->ranked = rank(s, needed, scores, ranked);
        fill(s, &best);
    } else {
        best.rows[0] = explain(s, conflict, depth, best.rows + 1, n + 1);
        admit(s, &best);
    }
    for (int idle = 0; best.found < needed && best.count > 1; idle++) {
        double missing = (double)(needed - best.found) * best.count / best.found;
        if (missing > MOST_MISSING || idle * fmax(missing, 1) >= PATIENCE) break;
        repack(s, &best, &other);
        if (2 * (double)(other.found - best.found) * best.count > best.found) idle = -1;
        if (other.found > best.found || (other.found == best.found && other.length <= best.length + GROWTH)) {
            Packing worse = best;
            best = other, other = worse;
        }
    }
    result[0] = best.found, result[2] = s->ranked ? ranked[0].literal : NONE;
    result[1] = result[3] = 0;
    if (best.found >= needed) {
        result[1] = spell(&best, f->text);
        s->stamp++;
        for (const int32_t *row = best.rows; row < best.rows + best.length; row += *row + 1)
            EACH(i, *row) if (row[i + 1] >= 0) mark(s, row[i + 1]);
        EACH(i, depth) if (s->seen[assumed[i] >> 1] == s->stamp) result[4 + result[3]++] = assumed[i] ^ 1;
    }
    free(memory);
    return 0;
}

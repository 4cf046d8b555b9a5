#include "optimiser/memo.h"

#include <stdlib.h>

/* The budget's slot, or the empty one where it belongs. */
static qo_answer *slot_of(const qo_memo *memo, int64_t budget) {
    size_t at = (size_t)((uint64_t)budget * 0x9e3779b97f4a7c15U >> 32);
    for (;; at++) {
        qo_answer *const slot = &memo->slots[at & (memo->capacity - 1)];
        if (slot->budget == budget || slot->budget == 0)
            return slot;
    }
}

bool qo_memo_find(const qo_memo *memo, int64_t budget, qo_answer *answer) {
    if (memo->count == 0)
        return false;
    *answer = *slot_of(memo, budget);
    return answer->budget == budget;
}

static bool grow(qo_memo *memo) {
    qo_memo larger = {.capacity = memo->capacity ? 2 * memo->capacity : 32, .count = memo->count};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < memo->capacity; i++)
        if (memo->slots[i].budget != 0)
            *slot_of(&larger, memo->slots[i].budget) = memo->slots[i];
    free(memo->slots);
    *memo = larger;
    return true;
}

void qo_memo_keep(qo_memo *memo, qo_answer answer) {
    if (2 * memo->count >= memo->capacity && !grow(memo))
        return;
    qo_answer *const slot = slot_of(memo, answer.budget);
    memo->count += slot->budget == 0;
    *slot = answer;
}

void qo_memo_clear(qo_memo *memo) {
    free(memo->slots);
    *memo = (qo_memo){0};
}

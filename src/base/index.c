#include "base/index.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct qo_index_entry {
    const void *value;
    uint64_t hash;
    size_t size;
    char key[];
} entry;

/* Multiplies by words, with the better-mixed upper half folded down after each. */
uint64_t qo_hash(const void *bytes, size_t size) {
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        if (size - at >= sizeof word)
            memcpy(&word, (const char *)bytes + at, sizeof word);
        else
            memcpy(&word, (const char *)bytes + at, size - at);
        hash = (hash ^ word) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 32;
    }
    return hash;
}

static entry **position(const qo_index *index, uint64_t hash, const void *key, size_t size) {
    for (size_t at = hash;; at++) {
        entry **const held = &index->entries[at & (index->capacity - 1)];
        if (!*held ||
            ((*held)->hash == hash && (*held)->size == size && !memcmp((*held)->key, key, size)))
            return held;
    }
}

static bool grow(qo_index *index) {
    qo_index larger = *index;
    larger.capacity = index->capacity ? 2 * index->capacity : 32;
    larger.entries = calloc(larger.capacity, sizeof(entry *));
    if (!larger.entries)
        return false;
    for (size_t i = 0; i < index->capacity; i++) {
        entry *const held = index->entries[i];
        if (held)
            *position(&larger, held->hash, held->key, held->size) = held;
    }
    free(index->entries);
    *index = larger;
    return true;
}

static entry *new_entry(qo_index *index, size_t size) {
    entry *const spare = index->removed;
    if (!spare || spare->size != size)
        return qo_arena_alloc(&index->arena, 1, sizeof(entry) + size);
    index->removed = (entry *)spare->value;
    spare->value = NULL;
    return spare;
}

const void **qo_index_slot(qo_index *index, const void *key, size_t size) {
    if (2 * index->count >= index->capacity && !grow(index))
        return NULL;
    const uint64_t hash = qo_hash(key, size);
    entry **const held = position(index, hash, key, size);
    if (!*held) {
        *held = new_entry(index, size);
        if (!*held)
            return NULL;
        (*held)->hash = hash;
        (*held)->size = size;
        memcpy((*held)->key, key, size);
        index->count++;
    }
    return &(*held)->value;
}

void qo_index_keep(qo_index *index, const void *key, size_t size, const void *value,
                   size_t value_size) {
    const void **const slot = qo_index_slot(index, key, size);
    void *const copy = slot && !*slot ? qo_arena_alloc(&index->arena, 1, value_size) : NULL;
    if (copy)
        *slot = memcpy(copy, value, value_size);
}

const void *qo_index_find(const qo_index *index, const void *key, size_t size) {
    const entry *const held = index->count ? *position(index, qo_hash(key, size), key, size) : NULL;
    return held ? held->value : NULL;
}

/* The entries after it may have probed past its position, so they are put in again. */
void qo_index_remove(qo_index *index, const void *key, size_t size) {
    entry **const gap = position(index, qo_hash(key, size), key, size);
    (*gap)->value = index->removed;
    index->removed = *gap;
    *gap = NULL;
    index->count--;
    const size_t mask = index->capacity - 1;
    for (size_t at = ((size_t)(gap - index->entries) + 1) & mask; index->entries[at];
         at = (at + 1) & mask) {
        entry *const moved = index->entries[at];
        index->entries[at] = NULL;
        *position(index, moved->hash, moved->key, moved->size) = moved;
    }
}

void qo_index_clear(qo_index *index) {
    qo_arena_clear(&index->arena);
    free(index->entries);
    *index = (qo_index){0};
}

// How a state lies in memory: its mass, then its key. A key of varying size has a header with its hash and size.
// A child of a recorded sweep ends with one more word, its origin.
#pragma once

#include <bit>
#include <span>

#include "core/buffer.h"
#include "core/mix.h"

namespace netrel {

using Key = std::span<const Word>;

// The key size of a rule whose keys vary, or are long.
constexpr int kVaryingWords = 0;

template <int kWords>
struct Record {
    static constexpr size_t kHead = kWords == kVaryingWords ? 2 : 1;

    static double mass(const Word* record) { return std::bit_cast<double>(record[0]); }
    static size_t key_size(const Word* record) { return kWords == kVaryingWords ? uint32_t(record[1]) : kWords; }
    static size_t size(const Word* record) { return kHead + key_size(record); }
    static Key key(const Word* record) { return {record + kHead, key_size(record)}; }
    static uint32_t hash(const Word* record) {
        return kWords == kVaryingWords ? record[1] >> 32 : hash_of(key(record));
    }

    static void write(Word* record, double mass, Key key, uint32_t hash) {
        record[0] = std::bit_cast<Word>(mass);
        if (kWords == kVaryingWords) record[1] = Word(hash) << 32 | key.size();
        for (size_t i = 0; i < (kWords == kVaryingWords ? key.size() : kWords); ++i) record[kHead + i] = key[i];
    }
};

// Which arcs of which node of the diagram lead to a child.
struct Origin {
    static constexpr unsigned kDown = 1, kUp = 2;

    static Word of(size_t node, unsigned arcs) { return Word(node) << 2 | arcs; }
    static size_t node(Word origin) { return origin >> 2; }
};

}  // namespace netrel

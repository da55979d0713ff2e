#include "sweep/merge.h"

#include <cstring>

namespace netrel {
namespace {

using Place = uint32_t;

Place* places(Buffer& buffer, size_t count) { return reinterpret_cast<Place*>(buffer.reset(count / 2 + 1)); }

template <int kWords>
bool same_key(const Word* a, const Word* b) {
    if (kWords == kVaryingWords && a[1] != b[1]) return false;
    Word difference = 0;
    const size_t size = Record<kWords>::size(a);
    for (size_t i = Record<kWords>::kHead; i < size; ++i) difference |= a[i] ^ b[i];
    return difference == 0;
}

}  // namespace

void Merger::merge(const std::vector<Buffer*>& inboxes, Shard& shard) {
    if (key_words_ == kVaryingWords) return merge_as<kVaryingWords, true>(inboxes, shard);
    if (key_words_ == 2) return merge_as<2, true>(inboxes, shard);
    recording_ || prunes_ ? merge_as<1, true>(inboxes, shard) : merge_as<1, false>(inboxes, shard);
}

// With kIndexed, each state's index and number of additions are kept beside it.
template <int kWords, bool kIndexed>
void Merger::merge_as(const std::vector<Buffer*>& inboxes, Shard& shard) {
    using Layout = Record<kWords>;
    const size_t tail = kIndexed && recording_;
    size_t words = 0, children = 0;
    for (const Buffer* inbox : inboxes) {
        words += inbox->size();
        if constexpr (kWords == kVaryingWords) {
            for (const Word* child = inbox->begin(); child != inbox->end(); child += child_size(child)) ++children;
        } else {
            children += inbox->size() / (1 + kWords + tail);
        }
    }
    if (words >> 31) throw MemoryFull();

    // The table holds offsets into `merged`, whose first record stays unused so that 0 can mean empty.
    const size_t mask = std::bit_ceil(2 * children + 1) - 1;
    Place* const table = places(table_, mask + 1);
    std::memset(table, 0, (mask + 1) * sizeof(Place));
    constexpr Place kFirst = 2;
    Word* const merged = merged_.reset(kFirst + words);
    // A record has at least two words, so its index and its additions fit at its own offset.
    Place* const counts = kIndexed ? places(counts_, kFirst + words) : nullptr;
    Place end = kFirst, count = 0, most_additions = 0;

    for (const Buffer* inbox : inboxes) {
        for (Word *child = inbox->begin(), *const last = inbox->end(); child != last;) {
            const size_t size = Layout::size(child);
            size_t slot = Layout::hash(child) & mask;
            Place place;
            if constexpr (kWords == kVaryingWords) {
                while ((place = table[slot]) && !same_key<kWords>(child, merged + place)) slot = (slot + 1) & mask;
                if (!place) {
                    std::memcpy(merged + end, child, size * sizeof(Word));
                    merged[place = end] = 0;
                }
            } else {
                // Whether a key is new cannot be predicted, so it is appended either way and kept only if it is.
                Layout::write(merged + end, 0, Layout::key(child), 0);
                for (;; slot = (slot + 1) & mask) {
                    place = table[slot];
                    place |= end & -Place(place == 0);
                    if (same_key<kWords>(child, merged + place)) [[likely]] {
                        break;
                    }
                }
            }
            table[slot] = place;
            merged[place] = std::bit_cast<Word>(Layout::mass(merged + place) + Layout::mass(child));
            const Place is_new = place == end;
            if constexpr (kIndexed) {
                counts[end] = count;
                counts[end + 1] = 0;
                most_additions = std::max<uint32_t>(most_additions, counts[place + 1]++);
                if (tail) child[0] = counts[place];
            }
            end += is_new * Place(size);
            count += is_new;
            child += size + tail;
        }
    }

    shard.count = count;
    shard.most_additions = kIndexed ? most_additions : children - count;
    Word* const states = shard.states.reset(end - kFirst);
    if (count) std::memcpy(states, merged + kFirst, (end - kFirst) * sizeof(Word));
    if (!prunes_) return;
    for (const Word* state = merged + kFirst; state != merged + end; state += Layout::size(state)) {
        histogram.add(Layout::mass(state));
    }
}

void Merger::link(const std::vector<Buffer*>& inboxes, size_t first_node, Diagram::Node* parents) const {
    for (const Buffer* inbox : inboxes) {
        for (const Word* child = inbox->begin(); child != inbox->end(); child += child_size(child)) {
            const Word origin = child[child_size(child) - 1];
            const auto arc = Diagram::Arc(Diagram::kFirstNode + first_node + child[0]);
            if (origin & Origin::kDown) parents[Origin::node(origin)].down = arc;
            if (origin & Origin::kUp) parents[Origin::node(origin)].up = arc;
        }
    }
}

}  // namespace netrel

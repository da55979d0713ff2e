// A sweep that knows no terminals: its states are the partitions of the frontier, and it records where each block goes.
#pragma once

#include <bit>
#include <cstring>

#include "core/control.h"
#include "core/problem.h"
#include "sweep/record.h"
#include "sweep/schedule.h"

namespace netrel::pairs {

using Block = uint8_t;

struct Layer {
    static constexpr Block kClosed = 255;  // A block that left the frontier, and can grow no more.
    static constexpr uint32_t kDropped = ~uint32_t(0);

    struct State {
        double mass;
        uint32_t child[2];     // Down, then up, in the next layer.
        uint32_t first_block;  // Counted over the layer.
        Block blocks;          // The nodes that enter here are the last of them, each alone.
        Block joined[2];       // Those that the link joins, the lower first.
        bool idle;             // The step makes no difference, and all mass follows the first child.
    };

    // A terminal that enters in this layer, and how many entering nodes come after it.
    struct Entry {
        int terminal, from_last;
    };

    Probability chance;
    std::vector<Entry> entries;
    std::vector<State> states;
    std::vector<Block> successors[2];  // For each block of each state, its number in each child.
    double dropped = 0;                // The mass of the children that were not kept.

    size_t block_count() const { return successors[0].size(); }
    double weight(const State& state, int up) const { return state.idle ? !up : up ? chance.p : chance.q; }
};

struct Partitions {
    std::vector<Layer> layers;
    std::vector<int> terminals;  // As nodes, in order of entry.
    bool complete = true;
    size_t state_count = 0;
};

// A key has a byte for each slot: one more than its block, blocks being numbered by their first slots, or 0 if the slot
// is free. A bit for each failed risk follows.
class PartitionSweep {
  public:
    // Each layer keeps its `width` heaviest states. The order's links reach all the terminals, and no risk is required.
    PartitionSweep(const Problem& problem, const std::vector<int>& order, size_t width, Control& control)
        : schedule_(problem, order, /*hand_over=*/false),
          slots_(schedule_.slot_count),
          words_((slots_ + (schedule_.flag_count + 7) / 8 + 7) / 8),
          width_(width),
          control_(control),
          keys_(words_),
          masses_{1.0} {
        if (slots_ >= Layer::kClosed) throw MemoryFull();
    }

    Partitions run() {
        for (const Step& step : schedule_.steps) {
            control_.set_progress(double(found_.layers.size()) / double(schedule_.steps.size()));
            Layer& layer = found_.layers.emplace_back();
            layer.chance = step.chance;
            if (step.kind == Step::Kind::kLink) note_entries(step, layer);
            const size_t children = 2 * masses_.size();
            const size_t passing = children * (2 * words_ * sizeof(Word) + 48);
            if (children * slots_ >> 32) throw MemoryFull();
            control_.claim(passing + masses_.size() * sizeof(Layer::State));
            expand(step, layer);
            control_.claim(2 * layer.block_count());
            if (masses_.size() > width_) keep_heaviest(layer);
            control_.release(passing);
            found_.state_count += layer.states.size();
        }
        return std::move(found_);
    }

  private:
    void note_entries(const Step& step, Layer& layer) {
        int after = step.u.enters + step.v.enters;
        for (const End& end : {step.u, step.v}) {
            after -= end.enters;
            if (!end.terminal_enters()) continue;
            layer.entries.push_back({end.terminal, after});
            found_.terminals.push_back(end.node);
        }
    }

    bool flagged(const uint8_t* key, int flag) const { return key[slots_ + flag / 8] >> flag % 8 & 1; }

    void expand(const Step& step, Layer& layer) {
        std::vector<Word> parents = std::exchange(keys_, {}), child(words_);
        const std::vector<double> masses = std::exchange(masses_, {});
        table_.assign(std::bit_ceil(4 * masses.size()), Layer::kDropped);
        layer.states.reserve(masses.size());
        for (size_t s = 0; s < masses.size(); ++s) {
            if (s % 4096 == 0) control_.check();
            uint8_t* const key = reinterpret_cast<uint8_t*>(&parents[s * words_]);
            Layer::State state{masses[s], {},   uint32_t(layer.block_count()), *std::max_element(key, key + slots_),
                               {},        false};
            if (step.kind == Step::Kind::kLink) {
                if (step.u.enters) key[step.u.slot] = ++state.blocks;
                if (step.v.enters) key[step.v.slot] = ++state.blocks;
                const auto [low, high] = std::minmax(key[step.u.slot], key[step.v.slot]);
                state.joined[0] = low - 1;
                state.joined[1] = high - 1;
                state.idle = low == high;
                for (int flag : step.flags) state.idle |= flagged(key, flag);
            }
            for (int up : {0, 1}) {
                layer.successors[up].resize(state.first_block + state.blocks, Layer::kClosed);
                const double weight = layer.weight(state, up);
                if (weight == 0) {
                    state.child[up] = Layer::kDropped;
                    continue;
                }
                std::memcpy(child.data(), key, words_ * sizeof(Word));
                decide(step, up, reinterpret_cast<uint8_t*>(child.data()),
                       layer.successors[up].data() + state.first_block);
                state.child[up] = find(child);
                masses_[state.child[up]] += weight * state.mass;
            }
            layer.states.push_back(state);
        }
        for (std::vector<Block>& successors : layer.successors) successors.shrink_to_fit();
    }

    // Turns a key into its child's, and fills in the successors, which start as closed.
    void decide(const Step& step, bool up, uint8_t* key, Block* successors) const {
        int absorbed = -1, absorbing = -1;
        if (step.kind == Step::Kind::kLink) {
            if (up) {
                absorbed = key[step.u.slot] - 1;
                absorbing = key[step.v.slot] - 1;
            }
            if (step.u.leaves) key[step.u.slot] = 0;
            if (step.v.leaves) key[step.v.slot] = 0;
            for (int flag : step.expiring_flags) key[slots_ + flag / 8] &= ~(1 << flag % 8);
        } else {
            key[slots_ + step.flags[0] / 8] |= !up << step.flags[0] % 8;
        }
        Block count = 0;
        for (int slot = 0; slot < slots_; ++slot) {
            if (!key[slot]) continue;
            Block& successor = successors[key[slot] - 1 == absorbed ? absorbing : key[slot] - 1];
            if (successor == Layer::kClosed) successor = count++;
            key[slot] = successor + 1;
        }
        if (absorbed >= 0) successors[absorbed] = successors[absorbing];
    }

    uint32_t find(const std::vector<Word>& key) {
        const size_t mask = table_.size() - 1;
        size_t at = hash_of(key) & mask;
        for (; table_[at] != Layer::kDropped; at = (at + 1) & mask) {
            if (std::equal(key.begin(), key.end(), &keys_[table_[at] * words_])) return table_[at];
        }
        keys_.insert(keys_.end(), key.begin(), key.end());
        masses_.push_back(0);
        return table_[at] = uint32_t(masses_.size() - 1);
    }

    void keep_heaviest(Layer& layer) {
        std::vector<double> ranked = masses_;
        std::nth_element(ranked.begin(), ranked.begin() + width_ - 1, ranked.end(), std::greater());
        const double lightest = ranked[width_ - 1];
        size_t ties = std::count(ranked.begin(), ranked.begin() + width_, lightest);
        std::vector<uint32_t> renamed(masses_.size(), Layer::kDropped);
        uint32_t kept = 0;
        for (size_t s = 0; s < masses_.size(); ++s) {
            if (masses_[s] < lightest || (masses_[s] == lightest && ties == 0)) {
                layer.dropped += masses_[s];
                continue;
            }
            ties -= masses_[s] == lightest;
            std::memmove(&keys_[kept * words_], &keys_[s * words_], words_ * sizeof(Word));
            masses_[kept] = masses_[s];
            renamed[s] = kept++;
        }
        masses_.resize(kept);
        for (Layer::State& state : layer.states) {
            for (uint32_t& child : state.child) child = child == Layer::kDropped ? child : renamed[child];
        }
        found_.complete = false;
    }

    const Schedule schedule_;
    const int slots_;
    const size_t words_, width_;
    Control& control_;
    std::vector<Word> keys_;
    std::vector<double> masses_;
    std::vector<uint32_t> table_;
    Partitions found_;
};

}  // namespace netrel::pairs

// When the later terminal t of a pair enters, the earlier one s is cut off already or in some block b of the state.
// A backward pass finds the chance that b ever joins t, which is the same for every s. Forward passes find the chance
// that s is in b, for several s at a time. Every result is a sum of products.
#include "core/cpu.h"
#include "core/team.h"
#include "pairs/pairs.h"
#include "pairs/partitions.h"

namespace netrel::pairs {
namespace {

constexpr int kSources = 16;
constexpr size_t kStatesAChunk = 512;

struct Fate {
    double works, fails, undecided;

    void add(const Fate& other, double weight) {
        works += weight * other.works;
        fails += weight * other.fails;
        undecided += weight * other.undecided;
    }
};

struct alignas(64) Masses {
    double of[kSources];

    void add(const Masses& other, double weight) {
        const Masses copy = other;
        for (int i = 0; i < kSources; ++i) of[i] += weight * copy.of[i];
    }
};

size_t pair_index(size_t low, size_t high) { return high * (high - 1) / 2 + low; }

class PairPasses {
  public:
    PairPasses(const Partitions& partitions, Control& control)
        : layers_(partitions.layers),
          control_(control),
          team_(control),
          meetings_(partitions.terminals.size()),
          entry_layers_(partitions.terminals.size()) {
        for (size_t level = 0; level < layers_.size(); ++level) {
            most_blocks_ = std::max(most_blocks_, layers_[level].block_count());
            for (const Layer::Entry& entry : layers_[level].entries) entry_layers_[entry.terminal] = level;
        }
    }

    Team& team() { return team_; }

    // The fate of each two blocks of each state. Those with an entering terminal are kept.
    void backward() {
        std::unique_ptr<Scratch<Fate>> below;
        std::vector<size_t> starts, starts_below;
        for (size_t level = layers_.size(); level-- > 0; std::swap(starts, starts_below)) {
            const Layer& layer = layers_[level];
            starts.assign(1, 0);
            for (const Layer::State& state : layer.states)
                starts.push_back(starts.back() + pair_index(0, state.blocks));
            auto here = std::make_unique<Scratch<Fate>>(starts.back(), control_);
            for (const Layer::Entry& entry : layer.entries) {
                meetings_[entry.terminal] = std::make_unique<Scratch<Fate>>(layer.block_count(), control_);
            }
            team_.for_each((layer.states.size() + kStatesAChunk - 1) / kStatesAChunk, [&](size_t chunk, int) {
                control_.check();
                const size_t end = std::min((chunk + 1) * kStatesAChunk, layer.states.size());
                for (size_t s = chunk * kStatesAChunk; s < end; ++s) {
                    look_ahead(layer, layer.states[s], below ? below->data() : nullptr, starts_below,
                               here->data() + starts[s]);
                }
            });
            below = std::move(here);
        }
    }

    // For the sources from `first` on, and each terminal t up to `last`: the fate at t * kSources + the source's lane.
    std::vector<Fate> forward(int first, int last) const {
        return vectorised([&] { return run_forward(first, last); });
    }

  private:
    void look_ahead(const Layer& layer, const Layer::State& state, const Fate* below,
                    const std::vector<size_t>& starts_below, Fate* fates) const {
        std::fill_n(fates, pair_index(0, state.blocks), Fate{});
        for (int up : {0, 1}) {
            const double weight = layer.weight(state, up);
            if (weight == 0) continue;
            const Block* const successors = layer.successors[up].data() + state.first_block;
            Fate* fate = fates;
            for (size_t high = 1; high < state.blocks; ++high) {
                for (size_t low = 0; low < high; ++low, ++fate) {
                    const auto [a, b] = std::minmax(successors[low], successors[high]);
                    if (up && low == state.joined[0] && high == state.joined[1]) {
                        fate->works += weight;
                    } else if (b == Layer::kClosed) {
                        fate->fails += weight;
                    } else if (state.child[up] == Layer::kDropped) {
                        fate->undecided += weight;
                    } else {
                        fate->add(below[starts_below[state.child[up]] + pair_index(a, b)], weight);
                    }
                }
            }
        }
        for (const Layer::Entry& entry : layer.entries) {
            // Earlier terminals are in earlier blocks.
            const size_t own = state.blocks - 1 - entry.from_last;
            std::copy_n(fates + pair_index(0, own), own, meetings_[entry.terminal]->data() + state.first_block);
        }
    }

    std::vector<Fate> run_forward(int first, int last) const {
        std::vector<Fate> fates(size_t(last + 1) * kSources);
        const Scratch<Masses> rows(2 * most_blocks_, control_);
        Masses *here = rows.data(), *next = here + most_blocks_;
        Masses cut_off{}, lost{};
        double dropped = 0;
        for (size_t level = 0; level < entry_layers_[first]; ++level) dropped += layers_[level].dropped;
        std::fill_n(here, layers_[entry_layers_[first]].block_count(), Masses{});
        for (size_t level = entry_layers_[first];; ++level, std::swap(here, next)) {
            control_.check();
            const Layer& layer = layers_[level];
            for (const Layer::Entry& entry : layer.entries) {
                if (entry.terminal < first || entry.terminal > last) continue;
                meet(layer, entry, here, cut_off, lost, &fates[entry.terminal * kSources]);
                const int lane = entry.terminal - first;
                if (lane >= kSources) continue;
                lost.of[lane] = dropped;
                for (const Layer::State& state : layer.states) {
                    here[state.first_block + state.blocks - 1 - entry.from_last].of[lane] = state.mass;
                }
            }
            if (level == entry_layers_[last]) return fates;
            advance(layer, layers_[level + 1], here, next, cut_off, lost);
            dropped += layer.dropped;
        }
    }

    void meet(const Layer& layer, Layer::Entry entry, const Masses* masses, Masses fails, Masses undecided,
              Fate* fates) const {
        const Fate* const meetings = meetings_[entry.terminal]->data();
        Masses works{};
        for (const Layer::State& state : layer.states) {
            const size_t own = state.first_block + state.blocks - 1 - entry.from_last;
            for (size_t block = state.first_block; block < own; ++block) {
                works.add(masses[block], meetings[block].works);
                fails.add(masses[block], meetings[block].fails);
                undecided.add(masses[block], meetings[block].undecided);
            }
        }
        for (int i = 0; i < kSources; ++i) fates[i] = {works.of[i], fails.of[i], undecided.of[i]};
    }

    static void advance(const Layer& layer, const Layer& following, const Masses* here, Masses* next, Masses& cut_off,
                        Masses& lost) {
        std::fill_n(next, following.block_count(), Masses{});
        Masses closing{}, dropping{};
        for (const Layer::State& state : layer.states) {
            for (int up : {0, 1}) {
                const double weight = layer.weight(state, up);
                if (weight == 0) continue;
                const bool kept = state.child[up] != Layer::kDropped;
                Masses* const child = kept ? next + following.states[state.child[up]].first_block : nullptr;
                for (size_t block = state.first_block; block < state.first_block + state.blocks; ++block) {
                    const Block successor = layer.successors[up][block];
                    (successor == Layer::kClosed ? closing
                     : kept                      ? child[successor]
                                                 : dropping)
                        .add(here[block], weight);
                }
            }
        }
        cut_off.add(closing, 1);
        lost.add(dropping, 1);
    }

    const std::vector<Layer>& layers_;
    Control& control_;
    Team team_;
    std::vector<std::unique_ptr<Scratch<Fate>>> meetings_;  // For each terminal, by block of the layer it enters in.
    std::vector<size_t> entry_layers_;
    size_t most_blocks_ = 0;
};

}  // namespace

SweptPairs sweep_pairs(const Problem& problem, const std::vector<int>& order, const std::vector<Pair>& pairs,
                       size_t width, Control& control) {
    const Partitions partitions = PartitionSweep(problem, order, width, control).run();
    std::vector<int> rank(problem.node_count);
    for (int entered = 0; int node : partitions.terminals) rank[node] = entered++;
    const auto ranks = [&](size_t pair) -> Pair {
        return std::minmax(rank[pairs[pair].first], rank[pairs[pair].second]);
    };
    std::vector<std::vector<size_t>> by_sources(partitions.terminals.size() / kSources + 1);
    for (size_t pair = 0; pair < pairs.size(); ++pair) by_sources[ranks(pair).first / kSources].push_back(pair);

    PairPasses passes(partitions, control);
    passes.backward();
    const std::vector<double> zeros(pairs.size());
    SweptPairs found{zeros, zeros, zeros, partitions.complete, partitions.state_count};
    passes.team().for_each(by_sources.size(), [&](size_t group, int) {
        if (by_sources[group].empty()) return;
        control.set_progress(double(group) / double(by_sources.size()));
        int last = 0;
        for (size_t pair : by_sources[group]) last = std::max(last, ranks(pair).second);
        const std::vector<Fate> fates = passes.forward(int(group) * kSources, last);
        for (size_t pair : by_sources[group]) {
            const Fate& fate = fates[ranks(pair).second * kSources + ranks(pair).first % kSources];
            found.works[pair] = fate.works;
            found.fails[pair] = fate.fails;
            found.undecided[pair] = fate.undecided;
        }
    });
    // At worst, a layer adds both branches of all its blocks into one sum.
    for (const Layer& layer : partitions.layers) found.roundings += 2 * double(layer.block_count()) + 4;
    return found;
}

}  // namespace netrel::pairs

// Complete enumeration of a block of designs.
#include <memory>
#include <numeric>

#include "core/team.h"
#include "planning/searches.h"
#include "planning/tiling.h"

namespace netrel::planning {
namespace {

// The lowest bits of an index are pinned, so that a tile writes whole cache lines.
constexpr size_t kBitsACacheLine = 3;
constexpr size_t kCostBuckets = 4096;

size_t tile_memory(const Control& control) { return control.memory() / 2 / control.threads(); }

void set_bits(Choice& choice, const std::vector<int>& candidates, size_t bits) {
    for (size_t bit = 0; bit < candidates.size(); ++bit) choice[candidates[bit]] = bits >> bit & 1;
}

// For each subset of the candidates, the sum of their values.
template <class T>
std::vector<T> subset_sums(const std::vector<int>& candidates, const std::vector<T>& values) {
    std::vector<T> sums(size_t(1) << candidates.size());
    for (size_t bit = 0; bit < candidates.size(); ++bit) {
        const size_t half = size_t(1) << bit;
        for (size_t subset = 0; subset < half; ++subset) sums[half + subset] = sums[subset] + values[candidates[bit]];
    }
    return sums;
}

// Calls use(choice, values, member) for each tile. The choice has none of the inner candidates.
template <class Use>
void for_each_tile(const Catalogue& catalogue, const Diagram& diagram, const Tiling& tiling, const Candidates& base,
                   Control& control, Use use) {
    Team team(control);
    std::vector<std::unique_ptr<TileFiller>> fillers(team.size());
    team.for_each(tiling.tile_count(), [&](size_t tile, int member) {
        if (!fillers[member]) fillers[member] = std::make_unique<TileFiller>(catalogue, diagram, tiling, control);
        control.set_progress(double(tile) / double(tiling.tile_count()));
        Choice choice = catalogue.choice_of(base);
        set_bits(choice, tiling.inner, 0);
        set_bits(choice, tiling.outer, tile);
        use(choice, fillers[member]->fill(choice), member);
    });
}

// Of designs equal in cost and odds it keeps the least choice, so the order of arrival does not matter.
class Front {
  public:
    explicit Front(int shift) : shift_(shift), bars_(kCostBuckets, std::numeric_limits<double>::max()) {}

    // Entry b is a little above the best odds at a cost of b << shift. It turns nearly all designs away.
    const double* bars() const { return bars_.data(); }
    std::vector<Design>& designs() { return designs_; }

    bool is_beaten(Cost cost, double its_odds) const {
        const auto dearer = std::ranges::upper_bound(designs_, cost, {}, &Design::cost);
        if (dearer == designs_.begin()) return its_odds == kInfinite;
        const double rival = odds(dearer[-1].outcome);
        return rival < its_odds || (rival == its_odds && dearer[-1].cost < cost);
    }

    void add(Design design) {
        const double its_odds = odds(design.outcome);
        if (is_beaten(design.cost, its_odds)) return;
        const auto first = std::ranges::lower_bound(designs_, design.cost, {}, &Design::cost);
        const bool twin = first != designs_.end() && first->cost == design.cost && odds(first->outcome) == its_odds;
        if (twin && first->choice < design.choice) return;
        const auto last =
            std::find_if(first, designs_.end(), [&](auto& other) { return odds(other.outcome) < its_odds; });
        const double bar = its_odds * (1 + kTie);
        for (size_t bucket = size_t(design.cost >> shift_) + 1; bucket < kCostBuckets && bars_[bucket] > bar;
             ++bucket) {
            bars_[bucket] = bar;
        }
        designs_.insert(designs_.erase(first, last), std::move(design));
    }

  private:
    int shift_;
    std::vector<double> bars_;
    std::vector<Design> designs_;
};

}  // namespace

void tabulate(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied, const Candidates& base,
              double* reliability, double* unreliability, Control& control) {
    const Tiling tiling = plan_tiles(catalogue, diagram, varied, kBitsACacheLine, tile_memory(control));
    std::vector<size_t> bit_in_table(catalogue.size()), bit_in_tile(catalogue.size());
    for (size_t bit = 0; bit < varied.size(); ++bit) bit_in_table[varied[bit]] = size_t(1) << bit;
    for (size_t bit = 0; bit < tiling.inner.size(); ++bit) bit_in_tile[tiling.inner[bit]] = size_t(1) << bit;
    std::vector<int> in_table_order = tiling.inner;
    std::ranges::sort(in_table_order, {}, [&](int candidate) { return bit_in_table[candidate]; });
    const auto to = subset_sums(in_table_order, bit_in_table), from = subset_sums(in_table_order, bit_in_tile);

    for_each_tile(catalogue, diagram, tiling, base, control, [&](const Choice& choice, const Probability* values, int) {
        size_t start = 0;
        for (int candidate : tiling.outer) start += choice[candidate] * bit_in_table[candidate];
        for (size_t i = 0; i < to.size(); ++i) {
            reliability[start + to[i]] = std::min(values[from[i]].p, 1.0);
            unreliability[start + to[i]] = std::min(values[from[i]].q, 1.0);
        }
    });
}

std::vector<Design> enumerate_front(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied,
                                    const Candidates& base, Control& control) {
    const Tiling tiling = plan_tiles(catalogue, diagram, varied, 0, tile_memory(control));
    const Cost total = std::accumulate(catalogue.costs.begin(), catalogue.costs.end(), Cost(0));
    int shift = 0;
    while (total >> shift >= Cost(kCostBuckets)) ++shift;
    const std::vector<Cost> costs = subset_sums(tiling.inner, catalogue.costs);
    std::vector<uint16_t> buckets;
    for (Cost cost : costs) buckets.push_back(uint16_t(cost >> shift));

    std::vector<Front> fronts(control.threads(), Front(shift));
    for_each_tile(catalogue, diagram, tiling, base, control,
                  [&](Choice& choice, const Probability* values, int member) {
                      Front& front = fronts[member];
                      const Cost spent = catalogue.cost(choice);
                      const double* bars = front.bars() + size_t(spent >> shift);
                      for (size_t i = 0; i < buckets.size(); ++i) {
                          if (values[i].q > bars[buckets[i]] * values[i].p) [[likely]]
                              continue;
                          if (front.is_beaten(spent + costs[i], odds(values[i]))) continue;
                          set_bits(choice, tiling.inner, i);
                          front.add({choice, spent + costs[i], values[i]});
                      }
                  });
    Front merged(shift);
    for (Front& front : fronts) {
        for (Design& design : front.designs()) merged.add(std::move(design));
    }
    return std::move(merged.designs());
}

}  // namespace netrel::planning

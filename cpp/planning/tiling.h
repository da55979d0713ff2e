// R and Q of every subset of a few candidates, in one pass up the diagram.
//
// Each node holds a row: its value for every subset of the tile's candidates at or below it. A row is made from the two
// rows beneath, so a minor that many subnetworks share is computed once. Rows double in length at each candidate of the
// tile, which is cheapest near the root, where nodes are few.
#pragma once

#include <cmath>

#include "core/cpu.h"
#include "planning/catalogue.h"

namespace netrel::planning {

struct Tiling {
    std::vector<int> inner;  // Bit i of an index into a tile stands for inner[i].
    std::vector<int> outer;  // The same for the number of a tile.
    size_t buffer = 0;       // The most values that a level holds.
    double work = 0;         // For all tiles, in values computed.

    size_t tile_size() const { return size_t(1) << inner.size(); }
    size_t tile_count() const { return size_t(1) << outer.size(); }
    size_t bytes_a_thread() const { return (2 * buffer + 2 * tile_size()) * sizeof(Probability); }
};

constexpr size_t kMostInner = 20;
constexpr size_t kCachedValues = 1 << 15;
constexpr double kUncachedSlowdown = 2.5;
constexpr double kWorkANode = 4;

// Candidates that the diagram never asks about come first, as if they stood above the root.
inline std::vector<int> from_the_top(const Catalogue& catalogue, const Diagram& diagram, std::vector<int> candidates) {
    std::vector<int> depth(catalogue.problem.component_count(), -1);
    for (size_t level = 0; level < diagram.levels.size(); ++level) depth[diagram.levels[level].variable] = int(level);
    std::ranges::stable_sort(candidates, {}, [&](int candidate) { return depth[catalogue.edges[candidate]]; });
    return candidates;
}

inline Tiling tiling_with(const Catalogue& catalogue, const Diagram& diagram, const std::vector<int>& top_down,
                          const Choice& is_inner) {
    Tiling tiling;
    for (auto candidate = top_down.rbegin(); candidate != top_down.rend(); ++candidate) {
        (is_inner[*candidate] ? tiling.inner : tiling.outer).push_back(*candidate);
    }
    tiling.buffer = tiling.tile_size();
    double work = kWorkANode * double(tiling.tile_size() + diagram.levels.size());
    size_t length = 1;
    for (auto level = diagram.levels.rbegin(); level != diagram.levels.rend(); ++level) {
        const int candidate = catalogue.candidate_of[level->variable];
        if (candidate != Catalogue::kFixed && is_inner[candidate]) length *= 2;
        const size_t values = level->nodes.size() * length;
        tiling.buffer = std::max(tiling.buffer, values);
        work += double(values) * (values > kCachedValues ? kUncachedSlowdown : 1) + kWorkANode * level->nodes.size();
    }
    tiling.work = std::ldexp(work, int(tiling.outer.size()));
    return tiling;
}

struct Rows {
    const Probability *fails, *works, *nodes;
    size_t length;

    const Probability* operator[](Diagram::Arc arc) const {
        if (arc >= Diagram::kFirstNode) return nodes + (arc - Diagram::kFirstNode) * length;
        return arc == Diagram::kWorks ? works : fails;
    }
};

// With `doubles`, a node's row is its row without the link, then its row with it.
inline void fill_level(const Diagram::Level& level, Probability link, bool doubles, Rows below,
                       Probability* __restrict out) {
    for (const Diagram::Node node : level.nodes) {
        const Probability* __restrict down = below[node.down];
        const Probability* __restrict up = below[node.up];
        if (doubles) {
            for (size_t i = 0; i < below.length; ++i) out[i] = {down[i].p, down[i].q};
            out += below.length;
        }
        for (size_t i = 0; i < below.length; ++i) {
            out[i] = {link.q * down[i].p + link.p * up[i].p, link.q * down[i].q + link.p * up[i].q};
        }
        out += below.length;
    }
}

// The quickest way to cover all subsets of `varied` within the memory. Its first `pinned` are inner whatever it costs.
inline Tiling plan_tiles(const Catalogue& catalogue, const Diagram& diagram, const std::vector<int>& varied,
                         size_t pinned, size_t bytes_a_thread) {
    const std::vector<int> top_down = from_the_top(catalogue, diagram, varied);
    Choice is_inner(catalogue.size());
    Tiling best = tiling_with(catalogue, diagram, top_down, is_inner);
    std::vector<int> joining(varied.begin(), varied.begin() + std::min(pinned, varied.size()));
    joining.insert(joining.end(), top_down.begin(), top_down.end());
    for (size_t joined = 0; joined < joining.size(); ++joined) {
        is_inner[joining[joined]] = true;
        Tiling larger = tiling_with(catalogue, diagram, top_down, is_inner);
        if (larger.inner.size() > kMostInner || larger.bytes_a_thread() > bytes_a_thread) break;
        // A larger tile leaves fewer for the threads to share, so it has to earn its place.
        if (joined < pinned || larger.work < 0.95 * best.work) best = std::move(larger);
    }
    return best;
}

class TileFiller {
  public:
    TileFiller(const Catalogue& catalogue, const Diagram& diagram, const Tiling& tiling, Control& control)
        : catalogue_(catalogue),
          diagram_(diagram),
          tiling_(tiling),
          control_(control),
          claim_(control, tiling.bytes_a_thread()),
          is_inner_(catalogue.size()),
          here_(tiling.buffer),
          below_(tiling.buffer),
          fails_(tiling.tile_size(), {0, 1}),
          works_(tiling.tile_size(), {1, 0}) {
        for (int candidate : tiling.inner) is_inner_[candidate] = true;
    }

    // The values for each subset of the inner candidates, with the others as in `choice`. Valid until the next call.
    const Probability* fill(const Choice& choice) {
        control_.check();
        Rows rows{fails_.data(), works_.data(), below_.data(), 1};
        for (auto level = diagram_.levels.rbegin(); level != diagram_.levels.rend(); ++level) {
            if (level->nodes.size() * rows.length > kCachedValues) control_.check();
            const int candidate = catalogue_.candidate_of[level->variable];
            const bool doubles = candidate != Catalogue::kFixed && is_inner_[candidate];
            const Probability link = catalogue_.probability(level->variable, doubles ? is_inner_ : choice);
            vectorised([&] { fill_level(*level, link, doubles, rows, here_.data()); });
            std::swap(here_, below_);
            rows.nodes = below_.data();
            if (doubles) rows.length *= 2;
        }
        if (rows.length == tiling_.tile_size()) return rows[diagram_.root];
        // The highest bits are candidates that change nothing.
        for (size_t start = 0; start < tiling_.tile_size(); start += rows.length) {
            std::copy_n(rows[diagram_.root], rows.length, &here_[start]);
        }
        return here_.data();
    }

  private:
    const Catalogue& catalogue_;
    const Diagram& diagram_;
    const Tiling& tiling_;
    Control& control_;
    Claim claim_;
    Choice is_inner_;
    std::vector<Probability> here_, below_, fails_, works_;
};

}  // namespace netrel::planning

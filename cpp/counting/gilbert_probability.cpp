#include <memory>
#include <numbers>

#include "core/team.h"
#include "counting/arithmetic.h"
#include "counting/counting.h"
#include "counting/splitter.h"

namespace netrel {
namespace {

constexpr size_t kGraphsInChunk = 16;

// Gilbert's R = 1 - Q cancels when R is small, so R has a recurrence of its own. Take the root out of a connected state
// of S, and let U be the component of one of the other nodes, drawn at random. Then U is connected, has a link up to
// the root and none to any other node, and S - U is connected.
class Recurrence {
  public:
    Recurrence(const Invariants& invariants, Probability link, Control& control) : invariants_(invariants) {
        const size_t links = invariants.size(invariants.whole()).links, graphs = size_t(invariants.whole()) + 1;
        control.claim((2 * links + graphs) * sizeof(Scaled) + 2 * graphs * sizeof(uint32_t));
        connected_.resize(graphs);
        // A q near 1 has lost the digits of p, which its powers need.
        const bool from_p = link.p < 0.5;
        const double log_q = from_p ? std::log1p(-link.p) : std::log(link.q);
        all_down_.assign(links + 1, Scaled::of(1));
        some_up_.resize(links + 1);
        for (size_t count = 1; count <= links; ++count) {
            const double bits = double(count) * log_q * std::numbers::log2e;
            all_down_[count] = from_p ? Scaled::of(std::exp2(bits - std::ceil(bits)), int64_t(std::ceil(bits)))
                                      : all_down_[count - 1] * Scaled::of(link.q);
            some_up_[count] = Scaled::of(-std::expm1(double(count) * log_q));
        }
        for (int count = 0; count <= nodes(invariants.whole()); ++count) whole_numbers_.push_back(Scaled::of(count));
    }

    // Needs every subgraph with fewer nodes.
    void solve(uint32_t graph, Splitter<Floating>& splitter) {
        if (nodes(graph) == 1) {
            connected_[graph] = Scaled::of(1);
            return;
        }
        const int rootless_links = links(splitter.prepare(graph)), root_links = links(graph) - rootless_links;
        ScaledSum sum;
        splitter.for_each([&](const auto& split) {
            if (split.rest == 0) return;
            const int to_root = root_links - (links(split.kept) - links(split.others));
            const int to_others = rootless_links - links(split.others) - links(split.rest);
            const Scaled sides = connected_[split.kept] * connected_[split.rest];
            const Scaled between = some_up_[to_root] * all_down_[to_others];
            sum.add((split.ways * whole_numbers_[nodes(split.rest)]) * (sides * between));
        });
        const Scaled total = sum.total();
        connected_[graph] = Scaled::of(total.mantissa / (nodes(graph) - 1), total.exponent);
    }

    // Gilbert's sum over the root's component, which holds all terminals or does not.
    Probability finish(Splitter<Floating>& splitter) const {
        const uint32_t whole = invariants_.whole();
        ScaledSum works, fails;
        splitter.prepare(whole);
        splitter.for_each([&](const auto& split) {
            const int cut = links(whole) - links(split.kept) - links(split.rest);
            ScaledSum& outcome = invariants_.size(split.rest).terminals == 0 ? works : fails;
            outcome.add(split.ways * connected_[split.kept] * all_down_[cut]);
        });
        return {works.total().value(), fails.total().value()};
    }

  private:
    int nodes(uint32_t graph) const { return invariants_.size(graph).nodes; }
    int links(uint32_t graph) const { return invariants_.size(graph).links; }

    const Invariants& invariants_;
    std::vector<Scaled> connected_;           // By invariant.
    std::vector<Scaled> all_down_, some_up_;  // By number of links.
    std::vector<Scaled> whole_numbers_;
};

}  // namespace

Probability gilbert_probability(const Blueprint& blueprint, Probability link, Control& control) {
    const Invariants invariants(blueprint, control);
    Recurrence recurrence(invariants, link, control);
    std::vector<std::vector<uint32_t>> by_nodes(size_t(invariants.size(invariants.whole()).nodes) + 1);
    for (uint32_t graph = invariants.whole(); graph > 0; --graph)
        by_nodes[invariants.size(graph).nodes].push_back(graph);

    std::vector<std::unique_ptr<Splitter<Floating>>> splitters(control.threads());
    const auto splitter_of = [&](int member) -> Splitter<Floating>& {
        if (!splitters[member])
            splitters[member] = std::make_unique<Splitter<Floating>>(invariants, Floating(), control);
        return *splitters[member];
    };
    Team team(control);
    size_t done = 0;
    for (const std::vector<uint32_t>& graphs : by_nodes) {
        team.for_each((graphs.size() + kGraphsInChunk - 1) / kGraphsInChunk, [&](size_t chunk, int member) {
            const size_t end = std::min(graphs.size(), (chunk + 1) * kGraphsInChunk);
            for (size_t i = chunk * kGraphsInChunk; i < end; ++i) recurrence.solve(graphs[i], splitter_of(member));
        });
        done += graphs.size();
        control.set_progress(double(done) / invariants.whole());
    }
    return recurrence.finish(splitter_of(0));
}

}  // namespace netrel

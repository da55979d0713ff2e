// Two terminals of a complete graph with four classes of links: Cancela and Petingi (2004), (5.6) to (5.8).
#include <tuple>

#include "closed_forms/closed_forms.h"

namespace netrel {
namespace {

// Values are kept times kScale and dropped below kTiny, which is 2^-1100 unscaled. So no loop meets the slow subnormal
// numbers, and all that is ever dropped sums to less than the least normal one.
constexpr double kScale = 0x1p400, kTiny = 0x1p-700;
// Open mass below this share of both outcomes can change neither.
constexpr double kBelowRounding = 0x1p-60;

Probability either(Probability a, Probability b) { return {a.p + a.q * b.p, a.q * b.q}; }

// The chance of each number of successes, one more trial at a time. Pascal's rule neither overflows nor subtracts.
class Binomial {
  public:
    explicit Binomial(int most_trials) : terms_(most_trials + 2), spare_(most_trials + 2) {}

    void restart(Probability trial) {
        trial_ = trial;
        first_ = last_ = 0;
        terms_[0] = kScale;
    }

    void add_trial() {
        const auto [p, q] = trial_;
        spare_[first_] = q * terms_[first_];
        for (int k = first_ + 1; k <= last_; ++k) spare_[k] = q * terms_[k] + p * terms_[k - 1];
        spare_[last_ + 1] = p * terms_[last_];
        terms_.swap(spare_);
        std::tie(first_, last_) = at_least(kTiny, first_, last_ + 1);
    }

    // The mass is scaled, and so the sums are scaled twice.
    void add_to(double* sums, double mass) const {
        const auto [first, last] = at_least(kTiny * kScale / mass, first_, last_);
        for (int k = first; k <= last; ++k) sums[k] += mass * terms_[k];
    }

  private:
    std::pair<int, int> at_least(double floor, int first, int last) const {
        while (first < last && terms_[first] < floor) ++first;
        while (first < last && terms_[last] < floor) --last;
        return {first, last};
    }

    Probability trial_{};
    std::vector<double> terms_, spare_;
    int first_ = 0, last_ = 0;
};

// The chance that a breadth-first search from the source has not met the target, and that its newest layer took `size`
// of the `pool` inner nodes that were left. These are the paper's graphs G_B(pool - size, size).
class Layers {
  public:
    explicit Layers(int inner_nodes) : masses_(cells(inner_nodes)) {}

    static size_t cells(int inner_nodes) { return start(inner_nodes + 1); }

    double* of_pool(int pool) { return masses_.data() + start(pool); }
    double take(int pool, int size) { return std::exchange(of_pool(pool)[size], 0.0) / kScale; }

  private:
    static size_t start(int pool) { return size_t(pool) * (pool + 1) / 2; }

    std::vector<double> masses_;
};

}  // namespace

// The paper's recurrence, run forwards, so that the mass that fails is summed apart from the mass that works.
Probability complete_within(const FourClasses& graph, int hops, Control& control) {
    const int inner_nodes = graph.inner_nodes;
    control.claim(2 * Layers::cells(inner_nodes) * sizeof(double));
    Layers layers(inner_nodes), next(inner_nodes);
    Binomial reached(inner_nodes);

    reached.restart(graph.at_source);
    for (int node = 0; node < inner_nodes; ++node) reached.add_trial();
    if (graph.direct.q > 0) reached.add_to(layers.of_pool(inner_nodes), graph.direct.q * kScale);

    double works = graph.direct.p * kScale, fails = 0;
    for (int distance = 1; distance < hops; ++distance) {
        control.set_progress(double(distance) / hops);
        const bool last = distance + 1 == hops;
        double arrived = 0, stopped = 0, open = 0;
        // The links from a whole layer to the target, and to one inner node.
        Probability to_target{0, 1}, to_inner{0, 1};
        for (int size = 0; size <= inner_nodes; ++size) {
            control.check();
            reached.restart(to_inner);
            double of_size = 0;
            for (int left = 0, trials = 0; left + size <= inner_nodes; ++left) {
                const double mass = layers.take(left + size, size), missed = mass * to_target.q;
                of_size += mass;
                if (last || size == 0 || missed < kTiny) continue;
                for (; trials < left; ++trials) reached.add_trial();
                reached.add_to(next.of_pool(left), missed);
            }
            arrived += of_size * to_target.p;
            (last || size == 0 ? stopped : open) += of_size * to_target.q;
            to_target = either(to_target, graph.at_target);
            to_inner = either(to_inner, graph.inner);
        }
        works += arrived;
        fails += stopped;
        if (open <= kBelowRounding * std::min(works, fails)) break;
        std::swap(layers, next);
    }
    return {works / kScale, fails / kScale};
}

}  // namespace netrel

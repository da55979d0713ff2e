// What each component decides, from one forward and one backward pass over a diagram.
#include <limits>

#include "core/cpu.h"
#include "core/team.h"
#include "evaluation/evaluation.h"
#include "evaluation/fixed.h"

namespace netrel::evaluation {
namespace {

constexpr size_t kChunk = 4096;  // Sums are made by chunk and added in order, whatever the threads.
constexpr int kWantedBits = 44;
constexpr Diagram::Arc kFirst = Diagram::kFirstNode;

void add(Split& sum, const Split& part, double weight = 1) {
    sum.fails += weight * part.fails;
    sum.critical += weight * part.critical;
    sum.works += weight * part.works;
    sum.undecided += weight * part.undecided;
}

// The outcomes from a node of a complete diagram. The critical mass is a difference of two unreliabilities that may
// agree in a hundred digits, so those are held in fixed point too.
template <int kLimbs>
struct Precise {
    double fails, works;
    Fixed<kLimbs> long_fails;

    static Precise sink(Diagram::Arc arc) {
        return arc == Diagram::kFails ? Precise{1, 0, Fixed<kLimbs>::one()} : Precise{0, 1, {}};
    }

    Split whole() const { return {fails, 0, works, 0}; }

    Split become(const Precise& down, const Precise& up, Probability chance, const Factor& factor, double) {
        const Fixed<kLimbs> difference = down.long_fails - up.long_fails;
        long_fails = average(down.long_fails, up.long_fails, difference, factor);
        fails = chance.q * down.fails + chance.p * up.fails;
        works = chance.q * down.works + chance.p * up.works;
        return {up.fails, difference.to_double(), down.works, 0};
    }
};

// The outcomes from a node of a diagram with dropped states.
struct Bounded {
    double fails, works, undecided;

    static Bounded sink(Diagram::Arc arc) {
        return {double(arc == Diagram::kFails), double(arc == Diagram::kWorks), double(arc == Diagram::kUnknown)};
    }

    Split whole() const { return {fails, 0, works, undecided}; }

    Split become(const Bounded& down, const Bounded& up, Probability chance, const Factor&, double rounding) {
        fails = chance.q * down.fails + chance.p * up.fails;
        works = chance.q * down.works + chance.p * up.works;
        undecided = chance.q * down.undecided + chance.p * up.undecided;
        if (&down == &up) return whole();
        // The difference is taken on the side that cancels less.
        const auto [larger, smaller] =
            down.fails < up.works ? std::pair(down.fails, up.fails) : std::pair(up.works, down.works);
        const double error = rounding * (larger + smaller + up.undecided + down.undecided);
        const double open = down.fails < up.works ? up.undecided : down.undecided;
        const double least = larger - smaller - open - error;
        const double gap = down.undecided + up.undecided + 2 * error;
        return {up.fails, std::max(least, 0.0), down.works, std::max(gap + std::min(least, 0.0), error)};
    }
};

class Passes {
  public:
    Passes(const Diagram& diagram, const std::vector<Probability>& chances, Control& control)
        : diagram_(diagram), chances_(chances), control_(control), team_(control), masses_(arc_count(), control) {
        forward();
    }

    template <class Value>
    Value backward() {
        const size_t size = diagram_.width() + kFirst;
        const Scratch<Value> rows(2 * size, control_);
        Value *here = rows.data(), *below = here + size;
        for (Diagram::Arc arc = 0; arc < kFirst; ++arc) here[arc] = below[arc] = Value::sink(arc);
        by_level_.assign(diagram_.levels.size(), {});
        std::vector<Split> sums;
        for (size_t level = by_level_.size(); level-- > 0; std::swap(here, below)) {
            control_.set_progress(1 - double(level) / double(by_level_.size()));
            sums.resize((diagram_.levels[level].nodes.size() + kChunk - 1) / kChunk);
            team_.for_each(sums.size(), [&](size_t chunk, int) {
                if ((chunk + level) % 16 == 0) control_.check();
                sums[chunk] = vectorised([&] { return run(level, chunk, below, here); });
            });
            const double* sunk = masses_.data() + starts_[level];
            by_level_[level] = {sunk[Diagram::kFails], 0, sunk[Diagram::kWorks], sunk[Diagram::kUnknown]};
            for (const Split& sum : sums) add(by_level_[level], sum);
        }
        return below[diagram_.root];
    }

    // Lengthens the numbers until every level has its digits.
    template <int kLimbs, int... kLonger>
    Split precisely(int bits) {
        // Each level adds at most one unit of the last place to the error of an unreliability.
        const int spare = kWantedBits + int(std::log2(double(diagram_.levels.size() + 1))) + 1;
        const int reach = Fixed<kLimbs>::kFractionBits - spare;
        if constexpr (sizeof...(kLonger) > 0) {
            if (bits > reach) return precisely<kLonger...>(bits);
        }
        const Split whole = backward<Precise<kLimbs>>().whole();
        if constexpr (sizeof...(kLonger) > 0) {
            const double least = least_critical();
            if (least < std::ldexp(1, -reach))
                return precisely<kLonger...>(least > 0 ? 2 - std::ilogb(least) : 2 * reach);
        }
        return whole;
    }

    std::vector<Split> by_component(const Split& whole) const {
        std::vector<Split> all(chances_.size() + 1, whole);
        for (size_t level = 0; level < by_level_.size(); ++level)
            all[diagram_.levels[level].variable] = by_level_[level];
        return all;
    }

  private:
    size_t arc_count() const { return diagram_.size() + kFirst * (diagram_.levels.size() + 1); }

    // The mass that reaches each arc's end at each level. That of the sinks includes the earlier levels'.
    void forward() {
        double* here = masses_.data();
        std::fill_n(here, kFirst + diagram_.size_of(0), 0.0);
        here[diagram_.root] = 1;
        for (size_t level = 0; level < diagram_.levels.size(); ++level) {
            control_.check();
            starts_.push_back(here - masses_.data());
            double* const next = here + kFirst + diagram_.size_of(level);
            std::fill_n(next, kFirst + diagram_.size_of(level + 1), 0.0);
            const auto [p, q] = chances_[diagram_.levels[level].variable];
            bool deciding = false;
            const double* mass = here + kFirst;
            for (const Diagram::Node node : diagram_.levels[level].nodes) {
                next[node.down] += q * *mass;
                next[node.up] += p * *mass;
                deciding |= (node.down != node.up) & (*mass++ > 0);
            }
            for (Diagram::Arc arc = 0; arc < kFirst; ++arc) next[arc] += here[arc];
            deciding_.push_back(deciding);
            here = next;
        }
    }

    template <class Value>
    Split run(size_t level, size_t chunk, const Value* below, Value* here) const {
        constexpr size_t kAhead = 12;
        const std::vector<Diagram::Node>& nodes = diagram_.levels[level].nodes;
        const Probability chance = chances_[diagram_.levels[level].variable];
        const Factor factor(chance);
        const double rounding = 2 * double(diagram_.levels.size() + 2) * std::numeric_limits<double>::epsilon();
        const double* const masses = masses_.data() + starts_[level] + kFirst;
        Split sum;
        for (size_t n = chunk * kChunk, end = std::min(n + kChunk, nodes.size()); n < end; ++n) {
            if (n + kAhead < end) {
                __builtin_prefetch(below + nodes[n + kAhead].down);
                __builtin_prefetch(below + nodes[n + kAhead].up);
            }
            Value value;
            add(sum, value.become(below[nodes[n].down], below[nodes[n].up], chance, factor, rounding), masses[n]);
            here[kFirst + n] = value;
        }
        return sum;
    }

    double least_critical() const {
        double least = 1;
        for (size_t level = 0; level < by_level_.size(); ++level) {
            if (deciding_[level]) least = std::min(least, by_level_[level].critical);
        }
        return least;
    }

    const Diagram& diagram_;
    const std::vector<Probability>& chances_;
    Control& control_;
    Team team_;
    Scratch<double> masses_;
    std::vector<size_t> starts_;
    std::vector<bool> deciding_;  // Some mass meets two different arcs.
    std::vector<Split> by_level_;
};

}  // namespace

std::vector<Split> splits(const Diagram& diagram, const std::vector<Probability>& chances, int bits, Control& control) {
    Passes passes(diagram, chances, control);
    if (!diagram.complete) return passes.by_component(passes.backward<Bounded>().whole());
    return passes.by_component(passes.precisely<2, 3, 4, 6, 8, 12, kMostLimbs>(bits));
}

std::vector<uint64_t> long_unreliability(const Diagram& diagram, const std::vector<Probability>& chances,
                                         Control& control) {
    const auto limbs = Passes(diagram, chances, control).backward<Precise<kMostLimbs>>().long_fails.limbs;
    return {limbs.begin(), limbs.end()};
}

}  // namespace netrel::evaluation

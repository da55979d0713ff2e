#include <span>

#include "core/cpu.h"
#include "core/team.h"
#include "counting/arithmetic.h"
#include "counting/counting.h"
#include "counting/splitter.h"

namespace netrel {
namespace {

// A sum of multiples of shifted polynomials. Products pile up in 64 bits, and are reduced only now and then.
class PolynomialSum {
  public:
    explicit PolynomialSum(Modular modular) : modular_(modular) {}

    void reset(int degree) {
        sums_.assign(size_t(degree) + 1, 0);
        pending_ = 0;
    }

    void add(std::span<const uint32_t> polynomial, uint32_t factor, int shift) {
        uint64_t* sums = sums_.data() + shift;
        for (size_t power = 0; power < polynomial.size(); ++power) sums[power] += uint64_t(polynomial[power]) * factor;
        if (++pending_ < kRoom) return;
        for (uint64_t& sum : sums_) sum = modular_.of(sum);
        pending_ = 0;
    }

    uint32_t coefficient(size_t power) const { return modular_.of(sums_[power]); }

  private:
    static constexpr int kRoom = (1 << (64 - 2 * Modular::kPrimeBits)) - 1;

    const Modular modular_;
    std::vector<uint64_t> sums_;
    int pending_ = 0;
};

// C(S) = y^links(S) - the sum of C(T) y^links(S - T) over the proper subsets T that hold the root.
class ModularRecurrence {
  public:
    ModularRecurrence(const Invariants& invariants, uint32_t prime, Control& control)
        : invariants_(invariants),
          claim_(control),
          prime_(prime),
          splitter_(invariants, Modular(prime), control),
          sum_(Modular(prime)) {}

    std::vector<uint32_t> run() {
        const uint32_t whole = invariants_.whole();
        size_t room = 0;
        for (uint32_t graph = 0; graph <= whole; ++graph) room += needed(graph) ? links(graph) + 1 : 0;
        claim_.add(room * sizeof(uint32_t) + size_t(whole) * sizeof(size_t));
        coefficients_.reserve(room);
        starts_.reserve(size_t(whole) + 2);
        for (uint32_t graph = 0; graph <= whole; ++graph) {
            starts_.push_back(coefficients_.size());
            if (needed(graph)) store_connected(graph);
        }
        starts_.push_back(coefficients_.size());

        const int terminals = invariants_.size(whole).terminals;
        sum_over(whole, [&](uint32_t kept) { return invariants_.size(kept).terminals == terminals; });
        std::vector<uint32_t> working;
        for (int power = 0; power <= links(whole); ++power) working.push_back(sum_.coefficient(power));
        return working;
    }

  private:
    int links(uint32_t graph) const { return invariants_.size(graph).links; }

    // The root is in the first family, and stays in every subgraph that the formula reaches.
    bool needed(uint32_t graph) const { return !invariants_.subset(graph, 0).empty(); }

    template <class Wanted>
    void sum_over(uint32_t graph, Wanted wanted) {
        sum_.reset(links(graph));
        splitter_.prepare(graph);
        splitter_.for_each([&](const auto& split) {
            if (!wanted(split.kept) || starts_[split.kept] == starts_[split.kept + 1]) return;
            const uint32_t* all = coefficients_.data();
            sum_.add({all + starts_[split.kept], all + starts_[split.kept + 1]}, split.ways, links(split.rest));
        });
    }

    void store_connected(uint32_t graph) {
        sum_over(graph, [&](uint32_t kept) { return kept != graph; });
        // Only a disconnected graph has a split that cuts no link. Its polynomial is zero, and takes no room.
        if (sum_.coefficient(links(graph)) != 0) return;
        for (int power = 0; power < links(graph); ++power) {
            coefficients_.push_back((prime_ - sum_.coefficient(power)) % prime_);
        }
        coefficients_.push_back(1);
    }

    const Invariants& invariants_;
    Claim claim_;
    const uint32_t prime_;
    Splitter<Modular> splitter_;
    PolynomialSum sum_;
    std::vector<uint32_t> coefficients_;
    std::vector<size_t> starts_;
};

}  // namespace

std::vector<std::vector<uint32_t>> gilbert_residues(const Blueprint& blueprint, const std::vector<uint32_t>& primes,
                                                    Control& control) {
    const Invariants invariants(blueprint, control);
    std::vector<std::vector<uint32_t>> residues(primes.size());
    Team(control).for_each(primes.size(), [&](size_t index, int) {
        control.set_progress(double(index) / double(primes.size()));
        ModularRecurrence recurrence(invariants, primes[index], control);
        residues[index] = vectorised([&] { return recurrence.run(); });
    });
    return residues;
}

}  // namespace netrel

// A lower bound on -ln R as a sum of terms, one for each of a family of cuts, each a function of a few candidates.
//
// Put the cuts in order and let Q_k be the probability that all of cut k is down. By Harris's inequality, as in the
// usual proof of Janson's,
//     -ln R >= sum over k of Q_k P(no earlier cut that overlaps k is down | k is down).
// The *stars*, each the links at one terminal, come first. Two of them that share links of joint probability c lose
// Q_j Q_k / c <= (Q_j^2 + Q_k^2) / 2c, which splits between the two and so holds before anything is decided.
// For the other cuts, the conditional probability is at least a product over the links that are surely built.
#pragma once

#include <bit>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "graph/graph.h"
#include "planning/catalogue.h"
#include "planning/evaluator.h"

namespace netrel::planning {

// A cut with more open candidates than this counts as if all of them were built.
constexpr size_t kWidestCut = 5;
// Once the terms hold this many values, the same goes for stars, which are then left out.
constexpr size_t kMostValues = 1 << 20;
// Later cuts are left out, since every bound passes over all overlaps.
constexpr size_t kMostOverlaps = 300'000;
constexpr double kLeastWeight = 0.2;
// A term that varies by less than this share of the limit is not worth its multipliers.
constexpr double kNegligible = 1e-4;

// The terms at one node of the search tree, in units of the highest -ln R that is of use.
struct Terms {
    // A term's value where its cut alone makes the design useless.
    static constexpr double kUseless = 1e30;

    struct Member {
        int candidate;
        int slot;  // The same for this cut and candidate at every node.
    };

    struct Term {
        size_t first_member, member_count;
        size_t first_value;  // Bit i of an index from here stands for member i.
        double scale;        // The largest value, or 1 if that is less.
    };

    double constant = 0;
    std::vector<Term> terms;
    std::vector<Member> members;
    std::vector<double> values;
};

class CutFamily {
  public:
    // The stars, and these cuts in this order. With `weights`, the sum is just that of each cut times its weight.
    CutFamily(const Catalogue& catalogue, const std::vector<Cut>& cuts, std::span<const double> weights,
              Control& control)
        : catalogue_(catalogue), with_(catalogue.problem.component_count()), q_if_built_(catalogue.size()) {
        if (!weights.empty()) {
            for (size_t cut = 0; cut < cuts.size(); ++cut) add_entry(cuts[cut]).product.fixed_q *= weights[cut];
            star_count_ = entries_.size();
            return;
        }
        if (catalogue.problem.terminals.size() > 1) add_stars();
        star_count_ = entries_.size();
        for (const Cut& cut : cuts) {
            control.check();
            if (overlap_count_ < kMostOverlaps) add_cut(cut);
        }
    }

    int slot_count() const { return slot_count_; }

    // A star with more open candidates than `widest_star` is left out.
    void write_terms(const Decisions& decisions, double most_odds, size_t widest_star, Terms& terms) {
        const double unit = std::log1p(most_odds);
        const double most_q = most_odds / (1 + most_odds) * (1 + kTie);
        for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
            q_if_built_[candidate] = decisions[candidate] == Decision::kIn ? catalogue_.q(candidate) : 1;
        }
        terms.constant = 0;
        terms.terms.clear();
        terms.members.clear();
        terms.values.clear();
        in_use_.assign(entries_.size(), false);

        for (size_t index = 0; index < entries_.size(); ++index) {
            const Entry& entry = entries_[index];
            const bool is_star = index < star_count_;
            const double highest_q = built_q(entry.product);
            const double weight = weight_of(entry);
            if (weight == 0 && highest_q <= most_q) continue;

            Terms::Term term{terms.members.size(), 0, terms.values.size(), 0};
            double lowest_q = highest_q;
            for (size_t place = 0; place < entry.product.candidates.size(); ++place) {
                const int candidate = entry.product.candidates[place];
                if (decisions[candidate] != Decision::kOpen) continue;
                terms.members.push_back({candidate, entry.first_slot + int(place)});
                lowest_q *= catalogue_.q(candidate);
                ++term.member_count;
            }
            const bool too_wide =
                term.member_count > (is_star && terms.values.size() < kMostValues ? widest_star : kWidestCut);
            if (too_wide || (!is_star && (term.member_count == 0 || highest_q < kNegligible * unit))) {
                terms.members.resize(term.first_member);
                in_use_[index] = !is_star && weight > 0;
                if (in_use_[index]) terms.constant -= std::log1p(-weight * lowest_q) / unit;
                if (lowest_q > most_q) terms.constant = Terms::kUseless;
                continue;
            }
            in_use_[index] = weight > 0;

            write_values(entry, decisions, weight / unit, most_q, term, terms);
            if (term.member_count == 0) {
                terms.constant += terms.values.back();
            } else {
                terms.terms.push_back(term);
            }
        }
    }

  private:
    // Components that are all down with probability fixed_q times the q of the candidates that are built.
    struct Product {
        double fixed_q = 1;
        std::vector<int> candidates;
    };

    struct Overlap {
        size_t earlier;
        Product rest;  // What is in the earlier cut and not in this one.
    };

    struct Entry {
        Cut components;
        Product product;
        int first_slot;
        std::vector<Overlap> overlaps;
        // Of a star: 1 / c or more, summed over the neighbouring stars, for existing links and for each candidate.
        double fixed_sharing = 0;
        std::vector<double> sharing;
        int neighbours = 0;
        double leaf_loss = 1;  // The most that it can lose while it has a single link.
    };

    Product product_of(const Cut& components) const {
        Product product;
        for (int component : components) {
            const int candidate = catalogue_.candidate_of[component];
            if (candidate == Catalogue::kFixed) {
                product.fixed_q *= catalogue_.problem.probability(component).q;
            } else {
                product.candidates.push_back(candidate);
            }
        }
        return product;
    }

    Entry& add_entry(const Cut& components) {
        for (int component : components) with_[component].push_back(entries_.size());
        Entry& entry = entries_.emplace_back();
        entry.components = components;
        entry.product = product_of(components);
        entry.first_slot = slot_count_;
        slot_count_ += int(entry.product.candidates.size());
        return entry;
    }

    void add_stars() {
        const Problem& problem = catalogue_.problem;
        const Graph graph(problem);
        std::vector<uint8_t> is_terminal(problem.node_count);
        for (int terminal : problem.terminals) is_terminal[terminal] = true;

        // With a third terminal to reach, the neighbour of a leaf has another link, so it is cut off only if that is
        // down.
        double highest_q = problem.terminals.size() > 2 ? 0 : 1;
        for (const Edge& edge : problem.edges) highest_q = std::max(highest_q, edge.q);

        for (int terminal : problem.terminals) {
            std::map<int, Cut> bundles;
            Cut links;
            for (const auto [neighbour, edge] : graph.arcs(terminal)) {
                links.push_back(edge);
                if (is_terminal[neighbour]) bundles[neighbour].push_back(edge);
            }
            Entry& star = add_entry(links);
            star.neighbours = int(bundles.size());
            star.leaf_loss = highest_q;
            std::map<int, double> sharing;
            for (const auto& [neighbour, edges] : bundles) {
                const Product bundle = product_of(edges);
                if (bundle.candidates.size() < edges.size()) star.fixed_sharing += 1 / bundle.fixed_q;
                double least_q = bundle.fixed_q;
                for (int candidate : bundle.candidates) least_q *= catalogue_.q(candidate);
                for (int candidate : bundle.candidates) sharing[candidate] = 1 / least_q;
            }
            for (int candidate : star.product.candidates) star.sharing.push_back(sharing[candidate]);
        }
    }

    void add_cut(const Cut& cut) {
        std::vector<Overlap> overlaps;
        std::set<size_t> touched;
        for (int component : cut) touched.insert(with_[component].begin(), with_[component].end());
        for (size_t earlier : touched) {
            Cut rest;
            std::ranges::set_difference(entries_[earlier].components, cut, std::back_inserter(rest));
            if (rest.empty()) return;
            overlaps.push_back({earlier, product_of(rest)});
        }
        overlap_count_ += overlaps.size();
        add_entry(cut).overlaps = std::move(overlaps);
    }

    void write_values(const Entry& entry, const Decisions& decisions, double weight, double most_q, Terms::Term& term,
                      Terms& terms) {
        const size_t size = size_t(1) << term.member_count;
        terms.values.resize(term.first_value + size);
        double* values = &terms.values[term.first_value];
        values[0] = built_q(entry.product);
        sharing_.resize(size);
        sharing_[0] = entry.fixed_sharing;
        size_t built = entry.components.size() - entry.product.candidates.size(), half = 1;
        for (size_t place = 0; place < entry.product.candidates.size(); ++place) {
            const int candidate = entry.product.candidates[place];
            const double sharing = entry.sharing.empty() ? 0 : entry.sharing[place];
            if (decisions[candidate] == Decision::kIn) {
                ++built;
                for (size_t subset = 0; subset < half; ++subset) sharing_[subset] += sharing;
            } else if (decisions[candidate] == Decision::kOpen) {
                const double q = catalogue_.q(candidate);
                for (size_t subset = 0; subset < half; ++subset) {
                    values[half + subset] = values[subset] * q;
                    sharing_[half + subset] = sharing_[subset] + sharing;
                }
                half *= 2;
            }
        }
        for (size_t subset = 0; subset < size; ++subset) {
            const double q = values[subset];
            double loss = q > 0 ? std::min<double>(q * sharing_[subset], entry.neighbours) / 2 : 0;
            if (subset == 0 ? built == 1 : built == 0 && std::has_single_bit(subset))
                loss = std::min(loss, entry.leaf_loss);
            values[subset] = q > most_q ? Terms::kUseless : weight * q * (1 - loss);
            term.scale = std::max(term.scale, std::min(values[subset], 1.0));
        }
    }

    double built_q(const Product& product) const {
        double q = product.fixed_q;
        for (int candidate : product.candidates) q *= q_if_built_[candidate];
        return q;
    }

    double weight_of(const Entry& entry) const {
        double weight = 1;
        for (const Overlap& overlap : entry.overlaps) {
            if (in_use_[overlap.earlier]) weight *= 1 - built_q(overlap.rest);
            if (weight < kLeastWeight) return 0;
        }
        return weight;
    }

    const Catalogue& catalogue_;
    std::vector<Entry> entries_;
    std::vector<std::vector<size_t>> with_;  // The entries of each component.
    size_t star_count_ = 0, overlap_count_ = 0;
    int slot_count_ = 0;
    std::vector<double> q_if_built_, sharing_;
    std::vector<uint8_t> in_use_;
};

}  // namespace netrel::planning

#include "planning/cut_terms.h"

#include <cmath>
#include <map>

namespace netrel::planning {
namespace {

// A cut with more open candidates than this counts as if all of them were built.
constexpr size_t kWidestCut = 5;
constexpr double kLeastWeight = 0.2;
// A term that varies by less than this share of the limit is not worth its multipliers.
constexpr double kNegligible = 1e-4;

}  // namespace

CutFamily::CutFamily(const Catalogue& catalogue, const std::vector<Cut>& cuts)
    : catalogue_(catalogue), q_if_built_(catalogue.size()) {
    if (catalogue.problem.terminals.size() > 1) add_stars();
    star_count_ = entries_.size();
    for (const Cut& cut : cuts) add_cut(cut);
}

CutFamily::Product CutFamily::product_of(const Cut& components) const {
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

CutFamily::Entry& CutFamily::add_entry(const Cut& components) {
    Entry& entry = entries_.emplace_back();
    entry.components = components;
    entry.product = product_of(components);
    entry.first_slot = slot_count_;
    slot_count_ += int(entry.product.candidates.size());
    return entry;
}

void CutFamily::add_stars() {
    const Problem& problem = catalogue_.problem;
    std::vector<Cut> stars(problem.node_count);
    for (int edge = 0; edge < int(problem.edges.size()); ++edge) {
        if (problem.edges[edge].u == problem.edges[edge].v) continue;
        stars[problem.edges[edge].u].push_back(edge);
        stars[problem.edges[edge].v].push_back(edge);
    }
    std::vector<uint8_t> is_terminal(problem.node_count);
    for (int terminal : problem.terminals) is_terminal[terminal] = true;

    for (int terminal : problem.terminals) {
        std::map<int, Cut> bundles;
        for (int edge : stars[terminal]) {
            const int neighbour = problem.edges[edge].u + problem.edges[edge].v - terminal;
            if (is_terminal[neighbour]) bundles[neighbour].push_back(edge);
        }
        Entry& star = add_entry(stars[terminal]);
        star.neighbours = int(bundles.size());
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

void CutFamily::add_cut(const Cut& cut) {
    std::vector<Overlap> overlaps;
    for (size_t earlier = 0; earlier < entries_.size(); ++earlier) {
        Cut rest;
        std::ranges::set_difference(entries_[earlier].components, cut, std::back_inserter(rest));
        if (rest.empty()) return;
        if (rest.size() < entries_[earlier].components.size()) overlaps.push_back({earlier, product_of(rest)});
    }
    add_entry(cut).overlaps = std::move(overlaps);
}

double CutFamily::built_q(const Product& product) const {
    double q = product.fixed_q;
    for (int candidate : product.candidates) q *= q_if_built_[candidate];
    return q;
}

double CutFamily::weight_of(const Entry& entry) const {
    double weight = 1;
    for (const Overlap& overlap : entry.overlaps) {
        if (in_use_[overlap.earlier]) weight *= 1 - built_q(overlap.rest);
        if (weight < kLeastWeight) return 0;
    }
    return weight;
}

void CutFamily::write_terms(const Decisions& decisions, double most_odds, size_t widest_star, Terms& terms) {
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
        double lowest_q = highest_q, built_sharing = entry.fixed_sharing;
        for (size_t place = 0; place < entry.product.candidates.size(); ++place) {
            const int candidate = entry.product.candidates[place];
            if (is_star && decisions[candidate] == Decision::kIn) built_sharing += entry.sharing[place];
            if (decisions[candidate] != Decision::kOpen) continue;
            terms.members.push_back({candidate, entry.first_slot + int(place)});
            lowest_q *= catalogue_.q(candidate);
            ++term.member_count;
        }
        const bool too_wide = term.member_count > (is_star ? widest_star : kWidestCut);
        if (too_wide || (!is_star && (term.member_count == 0 || highest_q < kNegligible * unit))) {
            terms.members.resize(term.first_member);
            in_use_[index] = !is_star && weight > 0;
            if (in_use_[index]) terms.constant -= std::log1p(-weight * lowest_q) / unit;
            if (lowest_q > most_q) terms.constant = Terms::kUseless;
            continue;
        }
        in_use_[index] = weight > 0;

        const size_t size = size_t(1) << term.member_count;
        terms.values.resize(term.first_value + size);
        double* values = &terms.values[term.first_value];
        sharing_.resize(size);
        values[0] = highest_q;
        sharing_[0] = built_sharing;
        for (size_t bit = 0, half = 1; half < size; ++bit, half *= 2) {
            const Terms::Member member = terms.members[term.first_member + bit];
            const double sharing = is_star ? entry.sharing[member.slot - entry.first_slot] : 0;
            for (size_t subset = 0; subset < half; ++subset) {
                values[half + subset] = values[subset] * catalogue_.q(member.candidate);
                sharing_[half + subset] = sharing_[subset] + sharing;
            }
        }
        for (size_t subset = 0; subset < size; ++subset) {
            const double q = values[subset];
            const double shared = q > 0 ? std::min<double>(q * sharing_[subset], entry.neighbours) / 2 : 0;

            values[subset] = q > most_q ? Terms::kUseless : weight * q * (1 - shared) / unit;
            term.scale = std::max(term.scale, std::min(values[subset], 1.0));
        }
        if (term.member_count == 0) {
            terms.constant += values[0];
        } else {
            terms.terms.push_back(term);
        }
    }
}

}  // namespace netrel::planning

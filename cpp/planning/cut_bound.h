// The least sum of cut terms that a budget can buy, bounded from below by Lagrangian decomposition.
//
// Each term picks its own links and pays a price for each. A fractional knapsack collects those prices for the links
// that the budget covers. Whatever the prices, the total is a lower bound; subgradient steps raise it.
#pragma once

#include <cmath>

#include "planning/cut_terms.h"

namespace netrel::planning {

// Taken off for each unit of the sums that the bound is a difference of: far more than their rounding.
constexpr double kMargin = 1e-10;
constexpr double kMomentum = 0.6;
// A price moves in proportion to itself plus this share of its term, since terms differ by orders of magnitude.
constexpr double kLeastMobility = 0.02;

class CutBound {
  public:
    struct Depth {
        int steps;
        size_t widest_star;
    };
    static constexpr Depth kQuick{7, 10}, kSteady{20, 10}, kThorough{400, 15};
    // `most_odds` is the unit of the bound, and must be this or more.
    static constexpr double kLeastOdds = 1e-280;

    // What the bound would be with an open candidate left out, and with it built.
    struct Branches {
        double out, in;
    };

    CutBound(const Catalogue& catalogue, const std::vector<Cut>& cuts, Control& control,
             std::span<const double> weights = {})
        : catalogue_(catalogue),
          control_(control),
          family_(catalogue, cuts, weights, control),
          costs_(catalogue.costs.begin(), catalogue.costs.end()),
          income_(catalogue.size()),
          yield_(catalogue.size()),
          bought_(catalogue.size()),
          slot_prices_(family_.slot_count()),
          branches_(catalogue.size()) {}

    // A bound on -ln R for the designs that spend at most `money` on open candidates, as a share of -ln R at
    // `most_odds`. So above 1 there is no design of use. The prices carry over from one call to the next.
    double share(const Decisions& decisions, Cost money, double most_odds, Depth depth) {
        family_.write_terms(decisions, most_odds, depth.widest_star, terms_);
        money_ = double(money);
        open_.clear();
        for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
            if (decisions[candidate] == Decision::kOpen) open_.push_back(candidate);
        }
        prices_.clear();
        for (const Terms::Member member : terms_.members) prices_.push_back(slot_prices_[member.slot]);
        picked_.resize(prices_.size());
        heading_.assign(prices_.size(), 0);

        double best = -kInfinite, boldness = 1;
        const int patience = std::max(2, depth.steps / 25);
        for (int step = 0, idle = 0; step < depth.steps; ++step) {
            control_.check();
            const double bound = evaluate();
            if (bound > best) {
                best = bound;
                best_prices_ = prices_;
                idle = 0;
            } else if (++idle == patience) {
                boldness /= 2;
                idle = 0;
            }
            if (best > 1 || !move_prices(boldness * (1.02 - bound))) break;
        }
        prices_ = best_prices_;
        for (size_t member = 0; member < prices_.size(); ++member)
            slot_prices_[terms_.members[member].slot] = prices_[member];
        return best;
    }

    // For each candidate, after a call of `share` that gave at most 1.
    const std::vector<Branches>& branches() {
        const double bound = evaluate();
        for (int candidate : open_) {
            const double profit = (income_[candidate] - money_price_ * costs_[candidate]) * (1 - kMargin);
            branches_[candidate] = {bound + std::max(profit, 0.0), bound + std::max(-profit, 0.0)};
        }
        for (const Terms::Term& term : terms_.terms) {
            const double* values = priced_values(term);
            for (size_t bit = 0; bit < term.member_count; ++bit) {
                double least[2] = {kInfinite, kInfinite};
                for (size_t subset = 0; subset < size_t(1) << term.member_count; ++subset) {
                    least[subset >> bit & 1] = std::min(least[subset >> bit & 1], values[subset]);
                }
                Branches& branches = branches_[terms_.members[term.first_member + bit].candidate];
                branches.out += std::max(least[0] - least[1], 0.0);
                branches.in += std::max(least[1] - least[0], 0.0);
            }
        }
        return branches_;
    }

    // A bound on the odds of all designs within the budget; `most_odds` at the most.
    double least_odds(Cost budget, double most_odds) {
        if (most_odds < kLeastOdds) return 0;
        Decisions decisions;
        for (Cost cost : catalogue_.costs) {
            decisions.push_back(cost == 0 ? Decision::kIn : cost > budget ? Decision::kOut : Decision::kOpen);
        }
        const double bound = share(decisions, budget, most_odds, kThorough);
        return bound > 1 ? most_odds : std::expm1(std::max(bound, 0.0) * std::log1p(most_odds));
    }

    // Up to `most` of the designs that the cuts allow odds of this or less. Of several, only those count that leave too
    // little of the budget for any other link.
    // Depth first, which keeps the prices warm.
    std::vector<Candidates> contenders(Cost budget, double odds, size_t most) {
        std::vector<Candidates> found;
        std::vector<Decisions> stack{Decisions(catalogue_.size(), Decision::kOpen)};
        while (!stack.empty() && found.size() < most) {
            Decisions decisions = std::move(stack.back());
            stack.pop_back();
            Cost money = budget;
            for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
                if (catalogue_.costs[candidate] == 0) decisions[candidate] = Decision::kIn;
                if (decisions[candidate] == Decision::kIn) money -= catalogue_.costs[candidate];
            }
            if (money < 0) continue;
            for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
                Decision& decision = decisions[candidate];
                if (decision == Decision::kOpen && catalogue_.costs[candidate] > money) decision = Decision::kOut;
            }
            if (share(decisions, money, odds, kSteady) > 1) continue;
            if (open_.empty()) {
                Candidates built;
                bool is_full = true;
                for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
                    const bool is_in = decisions[candidate] == Decision::kIn;
                    if (is_in) built.push_back(candidate);
                    is_full &= is_in || catalogue_.costs[candidate] > money;
                }
                if (is_full || most == 1) found.push_back(std::move(built));
                continue;
            }
            const std::vector<Branches>& sides = branches();
            int chosen = -1;
            const auto stake = [&](int candidate) { return bought_[candidate] * income_[candidate]; };
            for (int candidate : open_) {
                if (sides[candidate].in > 1) {
                    decisions[candidate] = Decision::kOut;
                } else if (sides[candidate].out > 1) {
                    decisions[candidate] = Decision::kIn;
                } else if (chosen < 0 || stake(candidate) > stake(chosen)) {
                    chosen = candidate;
                }
            }
            if (chosen >= 0) {
                decisions[chosen] = Decision::kOut;
                stack.push_back(decisions);
                decisions[chosen] = Decision::kIn;
            }
            stack.push_back(std::move(decisions));
        }
        return found;
    }

  private:
    double evaluate() {
        for (int candidate : open_) income_[candidate] = 0;
        double total = terms_.constant, magnitude = 1;
        for (const Terms::Term& term : terms_.terms) {
            const double* values = priced_values(term);
            size_t pick = 0;
            double least = values[0];
            for (size_t subset = 1; subset < size_t(1) << term.member_count; ++subset) {
                pick = values[subset] < least ? subset : pick;
                least = std::min(least, values[subset]);
            }
            total += least;
            for (size_t bit = 0; bit < term.member_count; ++bit) {
                const size_t member = term.first_member + bit;
                picked_[member] = double(pick >> bit & 1);
                income_[terms_.members[member].candidate] += prices_[member];
                magnitude += prices_[member];
            }
        }
        return total - fill_knapsack() - kMargin * magnitude;
    }

    const double* priced_values(const Terms::Term& term) {
        const size_t size = size_t(1) << term.member_count;
        if (priced_.size() < size) priced_.resize(size);
        priced_[0] = 0;
        for (size_t bit = 0, half = 1; half < size; ++bit, half *= 2) {
            const double price = prices_[term.first_member + bit];
            for (size_t subset = 0; subset < half; ++subset) priced_[half + subset] = priced_[subset] + price;
        }
        for (size_t subset = 0; subset < size; ++subset) priced_[subset] += terms_.values[term.first_value + subset];
        return priced_.data();
    }

    double fill_knapsack() {
        for (int candidate : open_) yield_[candidate] = income_[candidate] / costs_[candidate];
        std::ranges::sort(open_, std::greater{}, [&](int candidate) { return yield_[candidate]; });
        double left = money_, income = 0;
        money_price_ = 0;
        for (int candidate : open_) {
            bought_[candidate] = std::clamp(left / costs_[candidate], 0.0, 1.0);
            if (left >= 0 && left < costs_[candidate]) money_price_ = yield_[candidate];
            left -= costs_[candidate];
            income += bought_[candidate] * income_[candidate];
        }
        return income;
    }

    // A step that would raise the bound by `rise` if it were linear. False if there is nowhere to go.
    bool move_prices(double rise) {
        double norm = 0;
        for (const Terms::Term& term : terms_.terms) {
            for (size_t member = term.first_member; member < term.first_member + term.member_count; ++member) {
                const double subgradient = picked_[member] - bought_[terms_.members[member].candidate];
                heading_[member] = subgradient + kMomentum * heading_[member];
                norm += (prices_[member] + kLeastMobility * term.scale) * heading_[member] * heading_[member];
            }
        }
        if (norm < 1e-12) return false;
        const double step = std::min(rise / norm, 2.0);
        for (const Terms::Term& term : terms_.terms) {
            for (size_t member = term.first_member; member < term.first_member + term.member_count; ++member) {
                const double mobility = prices_[member] + kLeastMobility * term.scale;
                prices_[member] = std::max(prices_[member] + step * mobility * heading_[member], 0.0);
            }
        }
        return true;
    }

    const Catalogue& catalogue_;
    Control& control_;
    CutFamily family_;
    Terms terms_;
    double money_ = 0, money_price_ = 0;
    std::vector<int> open_;
    std::vector<double> costs_, income_, yield_, bought_;          // By candidate.
    std::vector<double> slot_prices_;                              // By slot.
    std::vector<double> prices_, best_prices_, picked_, heading_;  // By member.
    std::vector<double> priced_;
    std::vector<Branches> branches_;
};

}  // namespace netrel::planning

// The ways to split a subgraph's nodes in two: those that stay with its root, and the rest.
#pragma once

#include <span>

#include "core/control.h"
#include "counting/invariants.h"

namespace netrel {

// The root of a subgraph is a node of its lowest role. Each thread needs a splitter of its own.
template <class Arithmetic>
class Splitter {
  public:
    using Number = typename Arithmetic::Number;

    // `ways` splits with the same invariants. `others` is `kept` without the root.
    struct Split {
        uint32_t kept, others, rest;
        Number ways;
    };

    Splitter(const Invariants& invariants, Arithmetic arithmetic, Control& control)
        : invariants_(invariants), arithmetic_(arithmetic), control_(control), claim_(control), one_(arithmetic.of(1)) {
        factorials_.push_back(one_);
        for (int n = 1; n <= invariants.size(invariants.whole()).nodes; ++n) {
            factorials_.push_back(times(factorials_.back(), arithmetic.of(n)));
        }
        for (const Number factorial : factorials_) inverse_factorials_.push_back(arithmetic.inverse(factorial));
    }

    // Lists the splits of a subgraph that has a node, and returns the invariant of the subgraph without its root.
    uint32_t prepare(uint32_t invariant) {
        // The splits are the product of each family's. Two lists that are multiplied on the fly stay short.
        inner_.assign(1, {0, 0, 0, one_});
        outer_ = inner_;
        uint32_t without_root = 0;
        bool rooted = true;
        for (size_t family = 0; family < invariants_.families().size(); ++family) {
            const Family::Subset& subset = invariants_.subset(invariant, family);
            if (subset.empty()) continue;
            split_family(family, subset, std::exchange(rooted, false));
            // The last split keeps every node.
            without_root += own_.back().others;
            multiply(inner_.size() < kLongEnough ? inner_ : outer_);
        }
        return without_root;
    }

    template <class Visit>
    void for_each(Visit visit) const {
        size_t visited = 0;
        for (const Split& outer : outer_) {
            for (const Split& inner : inner_) {
                if (visited++ % kBetweenChecks == 0) control_.check();
                visit(joined(outer, inner));
            }
        }
    }

  private:
    static constexpr size_t kLongEnough = 32, kBetweenChecks = 1024;

    // A split of some of a family's parts, with keys in place of invariants.
    struct Keys {
        uint64_t kept, others, rest;
        Number ways;
    };

    // Equal parts that are yet to be split, and the ways to split one of them.
    struct Batch {
        int count;
        std::vector<Keys> choices;
    };

    Number times(Number a, Number b) const { return arithmetic_.times(a, b); }

    template <class T>
    T joined(const T& a, const T& b) const {
        return {a.kept + b.kept, a.others + b.others, a.rest + b.rest, times(a.ways, b.ways)};
    }

    void split_family(size_t index, const Family::Subset& subset, bool rooted) {
        family_ = &invariants_.families()[index];
        stride_ = invariants_.stride(index);
        std::vector<Batch> batches;
        const Family::Copies* holder = nullptr;
        for (size_t role = 0; rooted && !holder; ++role) {
            const auto found =
                std::ranges::find_if(subset, [&](auto part) { return family_->nodes(part.shape, role); });
            if (found == subset.end()) continue;
            holder = &*found;
            batches.push_back({1, split_part(holder->shape - family_->stride(role), family_->stride(role))});
        }
        Number orders = one_;
        for (const Family::Copies& copies : subset) {
            const int count = copies.count - (&copies == holder);
            if (count > 0) batches.push_back({count, split_part(copies.shape, 0)});
            orders = times(orders, factorials_[count]);
        }
        own_.clear();
        distribute(batches, 0, batches.front().count, {0, 0, 0, orders});
    }

    // The splits of one part, which has the nodes of `shape` and those of `root` besides. The last keeps them all.
    std::vector<Keys> split_part(size_t shape, size_t root) const {
        std::vector<std::pair<size_t, Number>> kept{{0, one_}};
        for (size_t role = 0; role < family_->roles(); ++role) {
            const int nodes = family_->nodes(shape, role);
            const size_t before = kept.size();
            for (int taken = 1; taken <= nodes; ++taken) {
                const Number binomial =
                    times(factorials_[nodes], times(inverse_factorials_[taken], inverse_factorials_[nodes - taken]));
                for (size_t i = 0; i < before; ++i) {
                    kept.emplace_back(kept[i].first + taken * family_->stride(role), times(kept[i].second, binomial));
                }
            }
        }
        std::vector<Keys> choices;
        choices.reserve(kept.size());
        for (const auto& [others, ways] : kept) {
            choices.push_back({Family::code(others + root), Family::code(others), Family::code(shape - others), ways});
        }
        return choices;
    }

    // Deals the `left` parts of the first batch out among its choices from `first` on, then the other batches.
    void distribute(std::span<const Batch> batches, size_t first, int left, const Keys& so_far) {
        if (left == 0) {
            if (batches.size() == 1) return emit(so_far);
            return distribute(batches.subspan(1), 0, batches[1].count, so_far);
        }
        const std::vector<Keys>& choices = batches.front().choices;
        for (size_t choice = first; choice + 1 < choices.size(); ++choice) {
            Keys dealt = so_far;
            for (int count = 1; count <= left; ++count) {
                dealt = joined(dealt, choices[choice]);
                distribute(batches, choice + 1, left - count, joined(dealt, {0, 0, 0, inverse_factorials_[count]}));
            }
        }
        // A part stays whole in just one way.
        const Keys& whole = choices.back();
        distribute(batches, 0, 0,
                   joined(so_far, {left * whole.kept, left * whole.others, 0, inverse_factorials_[left]}));
    }

    void emit(const Keys& keys) {
        const uint32_t kept = family_->find(keys.kept);
        const uint32_t others = keys.others == keys.kept ? kept : family_->find(keys.others);
        append(own_, {kept * stride_, others * stride_, family_->find(keys.rest) * stride_, keys.ways});
    }

    void multiply(std::vector<Split>& list) {
        product_.clear();
        for (const Split& own : own_) {
            for (const Split& other : list) append(product_, joined(own, other));
        }
        std::swap(list, product_);
    }

    void append(std::vector<Split>& list, const Split& split) {
        if (list.size() % kBetweenChecks == kBetweenChecks - 1) control_.check();
        if (list.size() == list.capacity()) {
            const size_t more = std::max(list.size(), kLongEnough);
            claim_.add(more * sizeof(Split));
            list.reserve(list.size() + more);
        }
        list.push_back(split);
    }

    const Invariants& invariants_;
    const Arithmetic arithmetic_;
    Control& control_;
    Claim claim_;
    const Number one_;
    std::vector<Number> factorials_, inverse_factorials_;
    std::vector<Split> inner_, outer_, own_, product_;
    const Family* family_ = nullptr;  // The one that is being split, and its stride.
    uint32_t stride_ = 0;
};

}  // namespace netrel

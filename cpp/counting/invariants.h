// The induced subgraphs of a graph with interchangeable parts, numbered so that equal numbers mean isomorphic graphs.
// netrel.solve.symmetric.structure explains families, parts and roles.
#pragma once

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <unordered_map>

#include "core/control.h"
#include "core/mix.h"

namespace netrel {

constexpr size_t kBookkeepingBytes = 96;  // Of one subset: its vector and its entry in the table.

using Matrix = std::vector<std::vector<int>>;

// Roles are numbered through the families in order. Role 0 is one of terminals.
struct Blueprint {
    std::vector<Matrix> families;  // For each part of each family, its number of nodes in each role of the family.
    Matrix together, apart;        // The links between two nodes of one part, and of different parts, by their roles.
    std::vector<bool> terminal;    // By role.
};

// The subsets of one family. The *shape* of a part is its number of nodes in each role, as digits of one number.
class Family {
  public:
    struct Copies {
        size_t shape;
        int count;
        bool operator==(const Copies&) const = default;
    };
    using Subset = std::vector<Copies>;  // By rising shape, without the empty one.

    Family(const Matrix& parts, Control& control) {
        size_t shapes = 1;
        for (size_t role = 0; role < parts.front().size(); ++role) {
            int most = 0;
            for (const auto& part : parts) most = std::max(most, part[role]);
            strides_.push_back(shapes);
            radices_.push_back(size_t(most) + 1);
            shapes *= radices_.back();
        }
        Subset all;
        for (const auto& part : parts) {
            size_t shape = 0;
            for (size_t role = 0; role < roles(); ++role) shape += size_t(part[role]) * strides_[role];
            add_copies(all, shape, 1);
        }
        // Breadth first from the whole family, a node fewer at each step.
        discover(all, control);
        for (size_t next = 0; next < subsets_.size(); ++next) {
            control.check();
            const Subset larger = subsets_[next];
            for (const Copies& copies : larger) {
                for (size_t role = 0; role < roles(); ++role) {
                    if (nodes(copies.shape, role) == 0) continue;
                    Subset smaller = larger;
                    add_copies(smaller, copies.shape, -1);
                    add_copies(smaller, copies.shape - strides_[role], 1);
                    discover(std::move(smaller), control);
                }
            }
        }
        std::ranges::reverse(subsets_);
        for (auto& [key, number] : numbers_) number = uint32_t(subsets_.size() - 1 - number);
    }

    size_t roles() const { return radices_.size(); }
    size_t stride(size_t role) const { return strides_[role]; }
    int nodes(size_t shape, size_t role) const { return int(shape / strides_[role] % radices_[role]); }

    // By rising number of nodes, from the empty set to the whole family.
    const std::vector<Subset>& subsets() const { return subsets_; }

    // The codes of a subset's parts add up to a key that no other subset has.
    static uint64_t code(size_t shape) { return shape ? mix(shape) : 0; }

    uint32_t find(uint64_t key) const { return numbers_.find(key)->second; }

  private:
    static void add_copies(Subset& subset, size_t shape, int count) {
        if (shape == 0) return;
        auto place = std::ranges::lower_bound(subset, shape, {}, &Copies::shape);
        if (place == subset.end() || place->shape != shape) place = subset.insert(place, {shape, 0});
        place->count += count;
        if (place->count == 0) subset.erase(place);
    }

    void discover(Subset subset, Control& control) {
        uint64_t key = 0;
        for (const Copies& copies : subset) key += code(copies.shape) * uint64_t(copies.count);
        const auto [entry, fresh] = numbers_.try_emplace(key, uint32_t(subsets_.size()));
        if (fresh) {
            control.claim(kBookkeepingBytes + subset.capacity() * sizeof(Copies));
            subsets_.push_back(std::move(subset));
        } else if (subsets_[entry->second] != subset) {
            throw std::logic_error("two invariants share a 64-bit key");
        }
    }

    std::vector<size_t> radices_, strides_;
    std::vector<Subset> subsets_;
    std::unordered_map<uint64_t, uint32_t> numbers_;
};

// An invariant is a subset of each family, as digits of one number. A subgraph has a smaller number than its graph.
class Invariants {
  public:
    struct Size {
        int nodes, terminals, links;
    };

    Invariants(const Blueprint& blueprint, Control& control) {
        size_t count = 1;
        for (const Matrix& parts : blueprint.families) {
            strides_.push_back(uint32_t(count));
            count *= families_.emplace_back(parts, control).subsets().size();
            if (count > std::numeric_limits<uint32_t>::max()) throw MemoryFull();
        }
        control.claim(count * sizeof(Size));
        sizes_.reserve(count);
        std::vector<int> in_role;
        for (uint32_t invariant = 0; invariant < count; ++invariant) {
            if (invariant % 1024 == 0) control.check();
            sizes_.push_back(measure(invariant, blueprint, in_role));
        }
    }

    uint32_t whole() const { return uint32_t(sizes_.size() - 1); }
    const Size& size(uint32_t invariant) const { return sizes_[invariant]; }
    const std::vector<Family>& families() const { return families_; }
    uint32_t stride(size_t family) const { return strides_[family]; }

    const Family::Subset& subset(uint32_t invariant, size_t family) const {
        const auto& subsets = families_[family].subsets();
        return subsets[invariant / strides_[family] % subsets.size()];
    }

  private:
    static int pairs(int first, int second, bool same_role) {
        return same_role ? first * (first - 1) / 2 : first * second;
    }

    Size measure(uint32_t invariant, const Blueprint& blueprint, std::vector<int>& in_role) const {
        Size size{0, 0, 0};
        in_role.assign(blueprint.terminal.size(), 0);
        size_t first = 0;
        for (size_t index = 0; index < families_.size(); first += families_[index++].roles()) {
            const Family& family = families_[index];
            for (const auto [shape, count] : subset(invariant, index)) {
                for (size_t a = 0; a < family.roles(); ++a) {
                    in_role[first + a] += count * family.nodes(shape, a);
                    for (size_t b = 0; b <= a; ++b) {
                        // All pairs count as apart below, so those within a part add only the difference.
                        const int more =
                            blueprint.together[first + a][first + b] - blueprint.apart[first + a][first + b];
                        size.links += count * more * pairs(family.nodes(shape, a), family.nodes(shape, b), a == b);
                    }
                }
            }
        }
        for (size_t a = 0; a < in_role.size(); ++a) {
            if (in_role[a] == 0) continue;
            size.nodes += in_role[a];
            if (blueprint.terminal[a]) size.terminals += in_role[a];
            for (size_t b = 0; b <= a; ++b) size.links += blueprint.apart[a][b] * pairs(in_role[a], in_role[b], a == b);
        }
        return size;
    }

    std::vector<Family> families_;
    std::vector<uint32_t> strides_;
    std::vector<Size> sizes_;
};

}  // namespace netrel

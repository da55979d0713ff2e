// The induced subgraphs of a graph with interchangeable parts, numbered so that equal numbers mean isomorphic graphs.
// netrel.solve.symmetric.structure explains families, parts and roles.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/control.h"

namespace netrel {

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

    Family(const Matrix& parts, Control& control);

    size_t roles() const { return radices_.size(); }
    size_t stride(size_t role) const { return strides_[role]; }
    int nodes(size_t shape, size_t role) const { return int(shape / strides_[role] % radices_[role]); }

    // By rising number of nodes, from the empty set to the whole family.
    const std::vector<Subset>& subsets() const { return subsets_; }

    // The codes of a subset's parts add up to a key that no other subset has.
    static uint64_t code(size_t shape);
    uint32_t find(uint64_t key) const { return numbers_.find(key)->second; }

  private:
    void discover(Subset subset, Control& control);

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

    Invariants(const Blueprint& blueprint, Control& control);

    uint32_t whole() const { return uint32_t(sizes_.size() - 1); }
    const Size& size(uint32_t invariant) const { return sizes_[invariant]; }
    const std::vector<Family>& families() const { return families_; }
    uint32_t stride(size_t family) const { return strides_[family]; }

    const Family::Subset& subset(uint32_t invariant, size_t family) const {
        const auto& subsets = families_[family].subsets();
        return subsets[invariant / strides_[family] % subsets.size()];
    }

  private:
    Size measure(uint32_t invariant, const Blueprint& blueprint, std::vector<int>& in_role) const;

    std::vector<Family> families_;
    std::vector<uint32_t> strides_;
    std::vector<Size> sizes_;
};

}  // namespace netrel

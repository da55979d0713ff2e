#pragma once

#include <numeric>
#include <utility>
#include <vector>

namespace netrel {

class UnionFind {
  public:
    explicit UnionFind(size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int member) {
        while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
        return member;
    }

    // Returns whether they were apart.
    bool join(int a, int b) {
        const int root = find(b);
        return std::exchange(parent_[find(a)], root) != root;
    }

  private:
    std::vector<int> parent_;
};

}  // namespace netrel

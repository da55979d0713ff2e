// The shortest two arc-disjoint paths from one root to every node at once, in O(m log n).
//
// Suurballe and Tarjan's method: a second Dijkstra search over the reduced costs of the shortest-path tree. Settling a
// node takes it out of the tree, and an arc becomes usable once its ends lie in different pieces of what is left.
#pragma once

#include "core/control.h"
#include "graph/graph.h"
#include "graph/shortest_paths.h"

namespace netrel {

constexpr int kRoot = 0;

// A Fenwick tree.
class RangeSums {
  public:
    explicit RangeSums(int size) : sums_(size + 1) {}

    void add(int place, int amount) {
        for (int i = place + 1; i < int(sums_.size()); i += i & -i) sums_[i] += amount;
    }

    int over(int start, int count) const { return before(start + count) - before(start); }

  private:
    int before(int place) const {
        int sum = 0;
        for (int i = place; i > 0; i -= i & -i) sum += sums_[i];
        return sum;
    }

    std::vector<int> sums_;
};

class DisjointPaths {
  public:
    // The arcs are one-way.
    DisjointPaths(int node_count, std::vector<Link> arcs, Length limit, Control& control)
        : leaving_(node_count, std::move(arcs)),
          entering_(leaving_.reversed()),
          limit_(limit),
          control_(control),
          first_(leaving_),
          second_(leaving_),
          preorder_(node_count),
          descendants_(node_count, 1),
          piece_of_(node_count, kNone),
          cut_off_(node_count) {}

    // For each node, the least total length of two such paths from node 0, or limit + 1 where that is more than limit.
    std::vector<Length> run() {
        first_.search(kRoot, limit_);
        number_tree(first_.settled());
        second_.offer(kRoot, 0, kNone);
        for (int node; (node = second_.settle(ShortestPaths::kUnguided)) != kNone;) take_out(node);

        std::vector<Length> lengths(leaving_.node_count(), limit_ + 1);
        for (int node : second_.settled()) {
            lengths[node] = std::min(2 * first_.distance(node) + second_.distance(node), limit_ + 1);
        }
        return lengths;
    }

  private:
    struct Piece {
        int top, size;
    };

    void number_tree(std::span<const int> reached) {
        for (size_t i = reached.size() - 1; i > 0; --i) descendants_[parent(reached[i])] += descendants_[reached[i]];
        for (int node : reached) piece_of_[node] = 0;
        for (int node : reached) {
            int next = preorder_[node] + 1;
            for_children(node, [&](int child) {
                preorder_[child] = next;
                next += descendants_[child];
            });
        }
        pieces_.push_back({kRoot, int(reached.size())});
        cut_off_.add(preorder_[kRoot], int(reached.size()));
    }

    void take_out(int node) {
        const int old_piece = std::exchange(piece_of_[node], kNone);
        split(node, pieces_[old_piece]);

        // The largest part keeps the old name and is not visited, so each node is visited at most log n times.
        moved_.clear();
        auto largest = std::ranges::max_element(parts_, {}, &Piece::size);
        for (auto part = parts_.begin(); part != parts_.end(); ++part) {
            if (part == largest) {
                pieces_[old_piece] = *part;
            } else {
                rename(*part);
            }
        }

        const Length distance = second_.distance(node);
        for (const Arc arc : leaving_.arcs(node)) offer(arc.edge, distance);
        for (int member : moved_) {
            tick();
            for (const Arc arc : leaving_.arcs(member)) offer(arc.edge, distance);
            for (const Arc arc : entering_.arcs(member)) offer(arc.edge, distance);
        }
        tick();
    }

    // Fills parts_ with what is left of the piece without the node.
    void split(int node, Piece piece) {
        parts_.clear();
        int lost = 1;
        for_children(node, [&](int child) {
            int size = descendants_[child] - cut_off_.over(preorder_[child], descendants_[child]);
            cut_off_.add(preorder_[child], size);
            parts_.push_back({child, size});
            lost += size;
        });
        cut_off_.add(preorder_[node], 1);
        cut_off_.add(preorder_[piece.top], -lost);
        if (piece.top != node) parts_.push_back({piece.top, piece.size - lost});
    }

    void rename(Piece part) {
        const int name = int(pieces_.size());
        pieces_.push_back(part);
        size_t next = moved_.size();
        for (moved_.push_back(part.top); next < moved_.size(); ++next) {
            piece_of_[moved_[next]] = name;
            for_children(moved_[next], [&](int child) { moved_.push_back(child); });
        }
    }

    // An arc whose ends parted earlier was offered then, at a distance no greater, so a second offer is harmless.
    void offer(int number, Length distance) {
        const auto [tail, head, length, one_way] = leaving_.link(number);
        if (piece_of_[head] == kNone || piece_of_[head] == piece_of_[tail]) return;
        if (first_.via(head) == number || !first_.reaches(tail)) return;
        const Length reduced = distance + first_.distance(tail) + length - first_.distance(head);
        if (reduced <= limit_) second_.offer(head, reduced, number);
    }

    int parent(int node) const { return leaving_.link(first_.via(node)).u; }

    // Of those that are still in the tree.
    void for_children(int node, auto visit) const {
        for (const auto [head, number] : leaving_.arcs(node)) {
            if (piece_of_[head] != kNone && first_.via(head) == number) visit(head);
        }
    }

    void tick() {
        if (++steps_ % 4096 == 0) control_.check_interrupt();
    }

    const Graph leaving_, entering_;
    const Length limit_;
    Control& control_;
    ShortestPaths first_, second_;
    std::vector<int> preorder_, descendants_;
    std::vector<int> piece_of_;  // kNone for a node that is settled or out of reach
    std::vector<Piece> pieces_, parts_;
    std::vector<int> moved_;
    // By preorder: 1 at each settled node and each piece's size at its top. The sum over a subtree is then the number
    // of its nodes that no longer hang from its top.
    RangeSums cut_off_;
    size_t steps_ = 0;
};

}  // namespace netrel

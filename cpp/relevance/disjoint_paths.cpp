#include "relevance/disjoint_paths.h"

#include <numeric>
#include <queue>
#include <span>

namespace netrel {
namespace {

constexpr int kRoot = 0, kNone = -1;

// The arcs' numbers, grouped by one of their ends.
class ArcIndex {
  public:
    ArcIndex(int node_count, const std::vector<Arc>& arcs, int Arc::* end)
        : first_(node_count + 1), arcs_(arcs.size()) {
        for (const Arc& arc : arcs) ++first_[arc.*end];
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        for (int arc = int(arcs.size()) - 1; arc >= 0; --arc) arcs_[--first_[arcs[arc].*end]] = arc;
    }

    std::span<const int> at(int node) const { return {arcs_.data() + first_[node], arcs_.data() + first_[node + 1]}; }

  private:
    std::vector<int> first_, arcs_;
};

// Tentative distances below a bound, handed out nearest first.
class Labels {
  public:
    Labels(int node_count, Length bound) : distance_(node_count, bound) {}

    Length operator[](int node) const { return distance_[node]; }

    bool improve(int node, Length distance) {
        if (distance >= distance_[node]) return false;
        distance_[node] = distance;
        queue_.emplace(distance, node);
        return true;
    }

    int settle() {
        while (!queue_.empty()) {
            auto [distance, node] = queue_.top();
            queue_.pop();
            if (distance == distance_[node]) return node;
        }
        return kNone;
    }

  private:
    using Entry = std::pair<Length, int>;
    std::vector<Length> distance_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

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

class PairSearch {
  public:
    PairSearch(int node_count, const std::vector<Arc>& arcs, Length limit, Control& control)
        : arcs_(arcs),
          leaving_(node_count, arcs, &Arc::tail),
          entering_(node_count, arcs, &Arc::head),
          beyond_(limit + 1),
          control_(control),
          first_(node_count, beyond_),
          second_(node_count, beyond_),
          tree_arc_(node_count, kNone),
          preorder_(node_count),
          descendants_(node_count, 1),
          piece_of_(node_count, kNone),
          cut_off_(node_count) {}

    std::vector<Length> run() {
        number_tree(grow_tree());
        second_.improve(kRoot, 0);
        for (int node; (node = second_.settle()) != kNone;) take_out(node);

        std::vector<Length> lengths(tree_arc_.size());
        for (int node = 0; node < int(lengths.size()); ++node) {
            lengths[node] = std::min(2 * first_[node] + second_[node], beyond_);
        }
        return lengths;
    }

  private:
    struct Piece {
        int top, size;
    };

    // Returns the nodes in reach, each after its parent.
    std::vector<int> grow_tree() {
        std::vector<int> reached;
        first_.improve(kRoot, 0);
        for (int node; (node = first_.settle()) != kNone;) {
            tick();
            reached.push_back(node);
            for (int arc : leaving_.at(node)) {
                if (first_.improve(arcs_[arc].head, first_[node] + arcs_[arc].length)) tree_arc_[arcs_[arc].head] = arc;
            }
        }
        return reached;
    }

    void number_tree(const std::vector<int>& reached) {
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

        const Length distance = second_[node];
        for (int arc : leaving_.at(node)) offer(arc, distance);
        for (int member : moved_) {
            tick();
            for (int arc : leaving_.at(member)) offer(arc, distance);
            for (int arc : entering_.at(member)) offer(arc, distance);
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
        const Arc& arc = arcs_[number];
        if (piece_of_[arc.head] == kNone || piece_of_[arc.head] == piece_of_[arc.tail]) return;
        if (tree_arc_[arc.head] == number || first_[arc.tail] == beyond_) return;
        second_.improve(arc.head, distance + first_[arc.tail] + arc.length - first_[arc.head]);
    }

    int parent(int node) const { return arcs_[tree_arc_[node]].tail; }

    // Of those that are still in the tree.
    void for_children(int node, auto visit) const {
        for (int arc : leaving_.at(node)) {
            const int head = arcs_[arc].head;
            if (tree_arc_[head] == arc && piece_of_[head] != kNone) visit(head);
        }
    }

    void tick() {
        if (++steps_ % 4096 == 0) control_.check_interrupt();
    }

    const std::vector<Arc>& arcs_;
    const ArcIndex leaving_, entering_;
    const Length beyond_;
    Control& control_;
    Labels first_, second_;
    std::vector<int> tree_arc_, preorder_, descendants_;
    std::vector<int> piece_of_;  // kNone for a node that is settled or out of reach
    std::vector<Piece> pieces_, parts_;
    std::vector<int> moved_;
    // By preorder: 1 at each settled node and each piece's size at its top. The sum over a subtree is then the number
    // of its nodes that no longer hang from its top.
    RangeSums cut_off_;
    size_t steps_ = 0;
};

}  // namespace

std::vector<Length> disjoint_pair_lengths(int node_count, const std::vector<Arc>& arcs, Length limit,
                                          Control& control) {
    return PairSearch(node_count, arcs, limit, control).run();
}

}  // namespace netrel

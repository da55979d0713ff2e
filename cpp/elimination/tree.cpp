#include "elimination/tree.h"

#include <cmath>
#include <numeric>

#include "elimination/order.h"
#include "graph/blocks.h"

namespace netrel::elimination {
namespace {

constexpr int kWidest = 600, kMostVariables = 4000;
// More pieces than this at one node are not compared with each other.
constexpr size_t kMostCompared = 24;

std::vector<int> useful_edges(const Problem& problem, bool every_edge) {
    std::vector<int> useful;
    const auto keep = [&](auto edges, auto) { useful.insert(useful.end(), edges.begin(), edges.end()); };
    const bool are_all_terminals = int(problem.terminals.size()) == problem.node_count;
    if (every_edge || are_all_terminals || !BlockFinder(Graph(problem)).run(problem.terminals, kAnyArc, keep)) {
        useful.resize(problem.edges.size());
        std::iota(useful.begin(), useful.end(), 0);
    }
    std::erase_if(useful, [&](int edge) { return problem.edges[edge].u == problem.edges[edge].v; });
    return useful;
}

class Builder {
  public:
    Builder(Tree& tree, Control& control) : tree_(tree), nodes_(tree.problem.node_count), meter_(control) {
        holders_.resize(nodes_ + tree.problem.risks.size());
        tree.first_leaf.assign(holders_.size(), kNone);
        at_.resize(nodes_);
    }

    bool run(const std::vector<int>& edges, const std::vector<int>& order) {
        for (int edge : edges) for_each_variable(edge, [&](int variable) { ++holders_[variable]; });
        for (int edge : edges) add_leaf(edge);
        for (int node : order) {
            eliminate(node);
            if (tree_.width > kMostVariables) return false;
        }
        std::vector<int> rest;
        for (int piece = 0; piece < int(tree_.pieces.size()); ++piece) {
            if (is_open(piece)) rest.push_back(piece);
        }
        if (!rest.empty()) join_all(rest);
        return tree_.width <= kMostVariables;
    }

  private:
    void for_each_variable(int number, auto visit) const {
        const Edge& edge = tree_.problem.edges[number];
        visit(edge.u);
        visit(edge.v);
        for (int risk : edge.risks) visit(nodes_ + risk);
    }

    bool is_open(int piece) const { return tree_.pieces[piece].parent == kNone; }

    void add_leaf(int edge) {
        const int leaf = int(tree_.pieces.size());
        scratch_.clear();
        for_each_variable(edge, [&](int variable) {
            if (tree_.first_leaf[variable] == kNone) tree_.first_leaf[variable] = leaf;
            if (holders_[variable] > 1) scratch_.push_back(variable);
        });
        std::sort(scratch_.begin(), scratch_.end());
        add({.edge = edge}, std::exp2(1.0 + double(tree_.problem.edges[edge].risks.size())));
        list(leaf);
    }

    int join(int left, int right) {
        const Boundary a = tree_.boundary(left), b = tree_.boundary(right);
        scratch_.clear();
        double shared_risks = 0;
        for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
            if (j == b.size() || (i < a.size() && a[i] < b[j])) {
                scratch_.push_back(a[i++]);
            } else if (i == a.size() || b[j] < a[i]) {
                scratch_.push_back(b[j++]);
            } else {
                shared_risks += a[i] >= nodes_;
                if (--holders_[a[i]] > 1) scratch_.push_back(a[i]);
                ++i;
                ++j;
            }
        }
        meter_.add(a.size() + b.size());
        const int joined = int(tree_.pieces.size());
        tree_.pieces[left].parent = tree_.pieces[right].parent = joined;
        const double products = states_[left] * states_[right] / std::exp2(std::min(shared_risks, 200.0));
        tree_.exact_products += products;
        const int leaf_count = tree_.pieces[left].leaf_count + tree_.pieces[right].leaf_count;
        add({.left = left, .right = right, .leaf_count = leaf_count}, products);
        return joined;
    }

    // With the boundary in `scratch_`.
    void add(Piece piece, double most_states) {
        piece.boundary_start = tree_.variables.size();
        tree_.variables.insert(tree_.variables.end(), scratch_.begin(), scratch_.end());
        piece.boundary_end = tree_.variables.size();
        tree_.pieces.push_back(piece);
        tree_.width = std::max(tree_.width, int(scratch_.size()));
        const double nodes = double(std::lower_bound(scratch_.begin(), scratch_.end(), nodes_) - scratch_.begin());
        // Between the partitions of a planar boundary and those of any.
        const double base = int(tree_.problem.terminals.size()) == nodes_ ? 2.7 : 3.7;
        const double log_states = nodes * std::log2(base + nodes / 20) + double(scratch_.size()) - nodes;
        states_.push_back(std::min(most_states, std::exp2(std::min(log_states, 300.0))));
    }

    void list(int piece) {
        for (int variable : tree_.boundary(piece)) {
            if (variable < nodes_) at_[variable].push_back(piece);
        }
    }

    std::vector<int>& open_at(int node) {
        std::erase_if(at_[node], [&](int piece) { return !is_open(piece); });
        return at_[node];
    }

    // In its nodes.
    bool covers(int piece, int other) const {
        const Boundary a = tree_.boundary(piece), b = tree_.boundary(other);
        return std::includes(a.begin(), a.end(), b.begin(), std::lower_bound(b.begin(), b.end(), nodes_));
    }

    void eliminate(int node) {
        std::vector<int> pieces = std::move(open_at(node));
        if (pieces.empty()) return;
        int joined = join_all(pieces);
        // A piece within the boundary makes it no wider, and its links make states alike.
        pieces.clear();
        for (int variable : tree_.boundary(joined)) {
            if (variable >= nodes_ || holders_[variable] > int(kMostCompared)) continue;
            for (int other : open_at(variable)) {
                if (covers(joined, other)) pieces.push_back(other);
            }
        }
        for (int other : pieces) {
            if (is_open(other)) joined = join(joined, other);
        }
        list(joined);
    }

    // The narrow ones first, so that a large table takes part in few joins.
    int join_all(std::vector<int>& pieces) {
        std::sort(pieces.begin(), pieces.end(), [&](int left, int right) {
            const Boundary a = tree_.boundary(left), b = tree_.boundary(right);
            if (a.size() != b.size()) return a.size() < b.size();
            return std::ranges::equal(a, b) ? left < right : std::ranges::lexicographical_compare(a, b);
        });
        int joined = kNone;
        for (size_t i = 0; i < pieces.size(); ++i) {
            const auto later = pieces.begin() + i + 1, end = later + std::min(pieces.size() - i - 1, kMostCompared);
            const auto cover = std::find_if(later, end, [&](int other) { return covers(other, pieces[i]); });
            if (cover != end) {
                *cover = join(*cover, pieces[i]);
            } else {
                joined = joined == kNone ? pieces[i] : join(pieces[i], joined);
            }
        }
        return joined;
    }

    Tree& tree_;
    const int nodes_;
    std::vector<int> holders_;          // Of each variable: the pieces without a parent that have it.
    std::vector<std::vector<int>> at_;  // Of each node: those pieces, and some that have a parent by now.
    std::vector<double> states_;
    std::vector<int> scratch_;
    Meter meter_;
};

}  // namespace

std::optional<Tree> make_tree(const Problem& problem, bool every_edge, Control& control) {
    Tree tree;
    tree.problem = problem;
    std::vector<bool> required(problem.risks.size());
    for (int risk : problem.required) required[risk] = true;
    for (Edge& edge : tree.problem.edges) std::erase_if(edge.risks, [&](int risk) { return required[risk]; });
    const std::vector<int> edges = useful_edges(problem, every_edge);
    std::vector<Link> links;
    for (int edge : edges) links.push_back({problem.edges[edge].u, problem.edges[edge].v, 0});
    const auto order = MinimumFill(problem.node_count, links, control).run(kWidest);
    if (!order || !Builder(tree, control).run(edges, *order)) return std::nullopt;
    return tree;
}

}  // namespace netrel::elimination

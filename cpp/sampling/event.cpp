#include "sampling/event.h"

#include <algorithm>

namespace netrel::sampling {
namespace {

constexpr uint64_t kStepsInHeap = 30;

// Numbers things in the order in which they are first asked for.
struct Renumbering {
    explicit Renumbering(size_t count) : numbers(count, -1) {}

    int operator()(int original) {
        if (numbers[original] < 0) {
            numbers[original] = int(originals.size());
            originals.push_back(original);
        }
        return numbers[original];
    }

    std::vector<int> numbers, originals;
};

size_t most_arrivals(const Event& event) { return 2 * event.lengths.size() + 4096; }

}  // namespace

Event::Event(const Problem& problem, bool is_failure) : failure(is_failure), limit(problem.limit) {
    std::vector<std::vector<Arc>> around(problem.node_count);
    for (int number = 0; const Edge& edge : problem.edges) {
        if (edge.u != edge.v) {
            around[edge.u].push_back({edge.v, number});
            around[edge.v].push_back({edge.u, number});
        }
        ++number;
    }

    Renumbering nodes(problem.node_count), edges(problem.edges.size());
    first_.push_back(0);
    for (int terminal : problem.terminals) {
        terminals.push_back(nodes(terminal));
        while (size_t(node_count()) < nodes.originals.size()) {
            for (const Arc& arc : around[nodes.originals[node_count()]]) {
                arcs_.push_back({nodes(arc.node), edges(arc.edge)});
            }
            first_.push_back(int(arcs_.size()));
        }
    }

    const auto add_chance = [&](double p, double q) {
        chances.push_back(failure ? Probability{q, p} : Probability{p, q});
    };
    for (int original : edges.originals) {
        const Edge& edge = problem.edges[original];
        for (int risk : edge.risks) exposures.emplace_back(int(lengths.size()), int(edges.originals.size()) + risk);
        lengths.push_back(edge.length);
        unit_lengths &= edge.length == 1;
        add_chance(edge.p, edge.q);
    }
    for (const auto [p, q] : problem.risks) add_chance(p, q);
}

size_t Event::workspace_bytes() const {
    const size_t heap = limit == Problem::kNoLimit ? 0 : unit_lengths ? node_count() : most_arrivals(*this);
    return sizeof(Lanes) * (2 * component_count() + 3 * node_count() + 4 * heap);
}

Judge::Judge(const Event& event, Meter& meter)
    : event_(event),
      meter_(meter),
      usable_(event.lengths.size(), Lanes::all()),
      reached_(event.node_count()),
      pending_(event.node_count()) {
    if (event.limit == Problem::kNoLimit) return;
    entering_.resize(event.node_count());
    latest_.assign(event.node_count(), event.limit + 1);
    ahead_.assign(event.node_count(), 0);
    if (event.terminals.size() == 2) {
        search(event.terminals[1], Lanes::range(0, 1));
        ahead_ = latest_;
    }
}

Lanes Judge::occurs(const States& marked, const Lanes& asked) {
    Lanes working = asked;
    if (event_.terminals.size() > 1) {
        vectorised([&] {
            find_usable(marked);
            working = without_isolated_terminal(asked);
            if (working.any()) working = event_.limit == Problem::kNoLimit ? connected(working) : within_limit(working);
        });
    }
    return event_.failure ? asked & ~working : working;
}

void Judge::find_usable(const States& marked) {
    const bool marks_are_down = event_.failure;
    const auto up = [&](size_t component) { return marks_are_down ? ~marked[component] : marked[component]; };
    for (size_t edge = 0; edge < usable_.size(); ++edge) usable_[edge] = up(edge);
    for (const auto& [edge, risk] : event_.exposures) usable_[edge] &= up(risk);
    meter_.add(1 + usable_.size() / 2 + event_.exposures.size());
}

// Settles at little cost the lanes of a large network that hardly ever works, where a search is at its slowest.
Lanes Judge::without_isolated_terminal(Lanes live) {
    uint64_t steps = 0;
    for (int terminal : event_.terminals) {
        Lanes isolated = live;
        for (const auto [node, edge] : event_.arcs(terminal)) {
            ++steps;
            isolated &= ~usable_[edge];
            if (!isolated.any()) break;
        }
        live &= ~isolated;
        if (!live.any()) break;
    }
    meter_.add(steps);
    return live;
}

Lanes Judge::reaching_all(Lanes live) {
    for (int terminal : event_.terminals) live &= reached_[terminal];
    meter_.add(event_.terminals.size() / 2);
    return live;
}

// Passes over the nodes outwards and inwards in turn, which visits each far fewer times than a queue would.
Lanes Judge::connected(const Lanes& live) {
    const int nodes = event_.node_count();
    std::ranges::fill(reached_, Lanes());
    std::ranges::fill(pending_, false);
    reached_[0] = live;
    pending_[0] = true;
    for (bool outwards = true;; outwards = !outwards) {
        uint64_t followed = 0;
        for (int turn = 0; turn < nodes; ++turn) {
            const int from = outwards ? turn : nodes - 1 - turn;
            if (!pending_[from]) continue;
            pending_[from] = false;
            const Lanes here = reached_[from];
            for (const auto [to, edge] : event_.arcs(from)) {
                const Lanes fresh = here & usable_[edge] & ~reached_[to];
                reached_[to] |= fresh;
                pending_[to] |= fresh.any();
            }
            followed += 2 + event_.arcs(from).size();
        }
        meter_.add(followed + nodes / 4);
        const Lanes joined = reaching_all(live);
        if (!followed || !(live & ~joined).any()) return joined;
    }
}

Lanes Judge::within_limit(Lanes live) {
    const std::vector<int>& terminals = event_.terminals;
    cleared_.assign(terminals.size(), false);
    for (size_t source = 0; source + 1 < terminals.size() && live.any(); ++source) {
        if (cleared_[source]) continue;
        search(terminals[source], live);
        live = reaching_all(live);
        // A terminal near enough to this source reaches all the others through it, and needs no search of its own.
        Length farthest = 0;
        for (int terminal : terminals) farthest = std::max(farthest, latest_[terminal]);
        for (size_t other = source + 1; other < terminals.size(); ++other) {
            cleared_[other] |= latest_[terminals[other]] + farthest <= event_.limit;
        }
    }
    return live;
}

void Judge::search(int source, const Lanes& live) {
    const auto restart = [&] {
        std::ranges::fill(reached_, Lanes());
        meter_.add(reached_.size() / 2);
    };
    restart();
    if (event_.unit_lengths) return search_by_hops(source, live);
    // Lanes that arrive at different distances queue apart. If that overfills the heap, fewer of them go together.
    for (int lane = 0; lane < kLanes;) {
        const Lanes group = lanes_at_once_ == kLanes ? live : live & Lanes::range(lane, lane + lanes_at_once_);
        if (search_by_length(source, group)) {
            lane += lanes_at_once_;
            continue;
        }
        lanes_at_once_ /= 4;
        lane = 0;
        restart();
    }
}

void Judge::search_by_hops(int source, const Lanes& live) {
    reached_[source] = live;
    latest_[source] = 0;
    arrivals_.assign(1, {live, 0, source});
    for (Length hops = 1; hops <= event_.limit && !arrivals_.empty(); ++hops) {
        uint64_t steps = 0;
        next_level_.clear();
        for (const Arrival& arrival : arrivals_) {
            for (const auto [to, edge] : event_.arcs(arrival.node)) {
                const Lanes fresh = arrival.lanes & usable_[edge] & ~reached_[to];
                if (!fresh.any() || hops + ahead_[to] > event_.limit) continue;
                if (!entering_[to].any()) next_level_.push_back(to);
                entering_[to] |= fresh;
                reached_[to] |= fresh;
            }
            steps += 4 + 2 * event_.arcs(arrival.node).size();
        }
        arrivals_.clear();
        for (int node : next_level_) {
            arrivals_.push_back({std::exchange(entering_[node], Lanes()), hops, node});
            latest_[node] = hops;
        }
        meter_.add(steps);
    }
}

// Dijkstra's method. False if the heap overflows, which one lane alone cannot make it do.
bool Judge::search_by_length(int source, const Lanes& live) {
    arrivals_.assign(1, {live, 0, source});
    while (!arrivals_.empty()) {
        const Length distance = arrivals_.front().distance;
        const int from = arrivals_.front().node;
        Lanes here;
        while (!arrivals_.empty() && arrivals_.front().distance == distance && arrivals_.front().node == from) {
            here |= arrivals_.front().lanes;
            std::pop_heap(arrivals_.begin(), arrivals_.end());
            arrivals_.pop_back();
            meter_.add(kStepsInHeap);
        }
        here &= ~reached_[from];
        if (!here.any()) continue;
        latest_[from] = reached_[from].any() ? std::max(latest_[from], distance) : distance;
        reached_[from] |= here;
        for (const auto [to, edge] : event_.arcs(from)) {
            const Lanes fresh = here & usable_[edge] & ~reached_[to];
            const Length further = distance + event_.lengths[edge];
            if (!fresh.any() || further + ahead_[to] > event_.limit) continue;
            if (arrivals_.size() == most_arrivals(event_)) return false;
            arrivals_.push_back({fresh, further, to});
            std::push_heap(arrivals_.begin(), arrivals_.end());
        }
        meter_.add(event_.arcs(from).size());
    }
    return true;
}

}  // namespace netrel::sampling

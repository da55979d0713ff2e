// How likely it is that at least so much demand is without service at once. `sizes` rise, and are above 0.
#include <optional>

#include "core/team.h"
#include "services/services.h"
#include "services/supply.h"

namespace netrel::services {
namespace {

using namespace branching;

constexpr size_t kTasks = 16, kMostFailures = 1000;

size_t sizes_reached(const std::vector<Demand>& sizes, Demand loss) {
    return std::ranges::upper_bound(sizes, loss) - sizes.begin();
}

class Partitioner {
  public:
    Partitioner(const ServiceSet& set, const std::vector<Demand>& sizes, double cutoff, double most_steps,
                Control& control)
        : set_(set),
          sizes_(sizes),
          cutoff_(cutoff),
          most_steps_(most_steps),
          supply_(set, control),
          decided_(set.chances.size()) {}

    // Follows every kTasks-th branch at the third level, so that the shares add up to the whole.
    Partition run(size_t share) {
        share_ = share;
        turn_ = 0;
        first_step_ = supply_.meter().steps();
        found_ = {std::vector<double>(sizes_.size() + 1), std::vector<double>(sizes_.size() + 1), {}, 0};
        visit(1, 0);
        found_.work.steps = double(supply_.meter().steps() - first_step_);
        return found_;
    }

  private:
    static constexpr size_t kSharedDepth = 2;

    void visit(double weight, size_t depth) {
        if (depth == kSharedDepth && turn_++ % kTasks != share_) return;
        if (depth > kMostFailures || double(supply_.meter().steps() - first_step_) * kTasks > most_steps_)
            throw WorkLimitExceeded();
        if (depth == used_.size()) used_.emplace_back();
        std::vector<int>& used = used_[depth];
        const size_t reached = sizes_reached(sizes_, supply_.lost_demand(used));
        const double counts = depth >= kSharedDepth || share_ == 0;
        size_t own = 0;
        for (size_t at = 0; at < used.size() && reached < sizes_.size(); ++at) {
            const int component = used[at];
            if (std::exchange(decided_[component], true)) continue;
            used[own++] = component;
            const auto [p, q] = set_.chances[component];
            if (weight * q >= cutoff_) {
                supply_.block(component, 1);
                visit(weight * q, depth + 1);
                supply_.block(component, -1);
            } else {
                found_.dropped[reached] += counts * weight * q;
                found_.work.heaviest_dropped = std::max(found_.work.heaviest_dropped, weight * q);
            }
            weight *= p;
        }
        supply_.meter().add(2 * used.size());
        found_.settled[reached] += counts * weight;
        while (own--) decided_[used[own]] = false;
    }

    const ServiceSet& set_;
    const std::vector<Demand>& sizes_;
    const double cutoff_, most_steps_;
    Supply supply_;
    std::vector<char> decided_;
    std::deque<std::vector<int>> used_;  // By depth.
    Partition found_;
    size_t share_ = 0, turn_ = 0;
    uint64_t first_step_ = 0;
};

struct Drawn : SampledSizes {
    std::vector<Samples> samples;  // By size.
};

class DrawingLedger : public BasicLedger {
  public:
    DrawingLedger(const ServiceSet& set, const std::vector<Demand>& sizes, const std::vector<int>& spared,
                  const Pruning& pruning, double weight_per_sample, Control& control)
        : set_(set),
          sizes_(sizes),
          pruning_(pruning),
          weight_per_sample_(weight_per_sample),
          control_(control),
          supply_(set, control),
          pending_(sizes.size()),
          own_number_(set.chances.size()),
          counted_(set.demands) {
        for (int service : spared) spared_demand_ += std::exchange(counted_.at(service), 0);
        for (const auto [p, q] : set.chances) most_q_ = std::max(most_q_, p > 0 ? q : 0);
    }

    // One draw, or one sampled branch, adds about this much or less to a size's estimate.
    double unit(size_t size) const {
        return std::max(weight_per_sample_ / double(sizes_[size] - spared_demand_), pruning_.cutoff);
    }

    Drawn run(size_t group, int share, int shares) {
        group_ = &set_.groups[group];
        drawn_ = {{}, std::vector<Samples>(sizes_.size())};
        std::ranges::fill(own_number_, kNone);
        for (int own = 0; own < std::ssize(group_->components); ++own) {
            if (group_->components[own] != kNone) own_number_[group_->components[own]] = own;
        }
        std::vector<int> sites;
        counted_at_.assign(group_->demand_at.size(), 0);
        for (size_t place = 0; place < group_->sites().size(); ++place) {
            const int site = group_->sites()[place];
            for (int service : group_->services[place]) counted_at_[site] += counted_[service];
            if (counted_at_[site]) sites.push_back(site);
        }
        if (sites.empty()) return drawn_;
        Pruning own = pruning_;
        own.seed = mix(pruning_.seed + group);
        Recursion<DrawingLedger> recursion(group_->graph, own, control_);
        recursion_ = &recursion;
        const uint64_t before = supply_.meter().steps();
        drawn_.work = recursion.run(group_->source(), sites, share, shares, *this);
        drawn_.drawing_steps = double(supply_.meter().steps() - before);
        return drawn_;
    }

    void fails(int site, const Branch& branch, std::span<const int> down) {
        const double stake = branch.weight * double(counted_at_[site]);
        drawn_.lost_demand += stake;
        random_ = mix(branch.key + mix(site));
        for (double left = std::floor(stake / weight_per_sample_ + uniform()); left > 0; --left) {
            draw(down);
            if (!branch.sampled) close_sample();
        }
    }

    void close_sample() {
        for (size_t size = 0; size < sizes_.size() && pending_[size] > 0; ++size) {
            drawn_.samples[size].add(std::exchange(pending_[size], 0), unit(size));
        }
    }

  private:
    double uniform() { return unit_interval(mix(++random_)); }

    void draw(std::span<const int> down) {
        down_.clear();
        for (int own : down) down_.push_back(group_->components[own]);
        // From one component that may be down to the next, at the highest q, and then by each one's own.
        const double scale = most_q_ < 1 ? 1 / std::log1p(-most_q_) : 0, count = double(set_.chances.size());
        for (double at = -1; most_q_ > 0 && (at += 1 + std::floor(std::log1p(-uniform()) * scale)) < count;) {
            const int component = int(at), own = own_number_[component];
            if (uniform() * most_q_ < set_.chances[component].q && (own == kNone || recursion_->is_open(own))) {
                down_.push_back(component);
            }
        }
        supply_.block(down_, 1);
        Demand loss = 0, counted = 0;
        for (int service : supply_.lost_services()) {
            loss += set_.demands[service];
            counted += counted_[service];
        }
        supply_.block(down_, -1);
        for (size_t size = sizes_reached(sizes_, loss); size--;) pending_[size] += weight_per_sample_ / double(counted);
        ++drawn_.draws;
    }

    const ServiceSet& set_;
    const std::vector<Demand>& sizes_;
    const Pruning pruning_;
    const double weight_per_sample_;
    Control& control_;
    Supply supply_;
    std::vector<double> pending_;
    std::vector<int> own_number_, down_;
    std::vector<Demand> counted_, counted_at_;  // By service, and by node of this source group.
    Demand spared_demand_ = 0;
    double most_q_ = 0;

    const SourceGroup* group_ = nullptr;
    const Recursion<DrawingLedger>* recursion_ = nullptr;
    Drawn drawn_;
    uint64_t random_ = 0;
};

}  // namespace

Partition partition_by_loss(const ServiceSet& set, const std::vector<Demand>& sizes, double cutoff, double most_steps,
                            Control& control) {
    std::vector<Partition> shares(kTasks);
    std::vector<std::optional<Partitioner>> members(control.threads());
    Team(control).for_each(kTasks, [&](size_t share, int member) {
        if (!members[member]) members[member].emplace(set, sizes, cutoff, most_steps, control);
        shares[share] = members[member]->run(share);
    });
    Partition all = shares[0];
    for (size_t share = 1; share < kTasks; ++share) {
        for (size_t reached = 0; reached <= sizes.size(); ++reached) {
            all.settled[reached] += shares[share].settled[reached];
            all.dropped[reached] += shares[share].dropped[reached];
        }
        all.work.add(shares[share].work);
    }
    // Every term of a sum took ten steps or more, or was dropped, which took two.
    all.roundings = all.work.steps / 2 + 2.0 * double(set.chances.size() + sizes.size());
    return all;
}

SampledSizes sample_sizes(const ServiceSet& set, const std::vector<Demand>& sizes, const std::vector<int>& spared,
                          const Pruning& pruning, double weight_per_sample, Control& control) {
    const size_t shares = (kTasks - 1) / set.groups.size() + 1;
    std::vector<Drawn> tasks(set.groups.size() * shares);
    std::vector<std::optional<DrawingLedger>> members(control.threads());
    Team(control).for_each(tasks.size(), [&](size_t task, int member) {
        if (!members[member]) members[member].emplace(set, sizes, spared, pruning, weight_per_sample, control);
        tasks[task] = members[member]->run(task / shares, int(task % shares), int(shares));
    });
    SampledSizes found;
    for (const Drawn& task : tasks) {
        found.lost_demand += task.lost_demand;
        found.draws += task.draws;
        found.drawing_steps += task.drawing_steps;
        found.work.add(task.work);
    }
    const DrawingLedger& any = **std::ranges::find_if(members, [](const auto& each) { return each.has_value(); });
    for (size_t size = 0; size < sizes.size(); ++size) {
        Samples samples;
        for (const Drawn& task : tasks) samples.merge(task.samples[size]);
        const auto [low, high] = samples.interval(any.unit(size));
        found.sizes.push_back({samples.sum, low, high});
    }
    return found;
}

}  // namespace netrel::services

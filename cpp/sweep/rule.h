// What the sweep asks of a rule, and the loop that applies a rule to one shard of states.
//
// A rule is a copyable class, of which each thread gets its own:
//   static constexpr int kWords;          the size of a key, or kVaryingWords
//   Child root();                         the state before the first step
//   void begin(const Step&, size_t level);
//   void load(Key state);
//   bool idle();                          true only if both children of the loaded state are the same
//   Child child(bool up);                 down first if both are wanted; the key is valid until the next call
#pragma once

#include <map>
#include <memory>

#include "core/cpu.h"
#include "core/diagram.h"
#include "sweep/pruning.h"
#include "sweep/record.h"
#include "sweep/schedule.h"

namespace netrel {

struct Child {
    enum class Fate { kFails, kWorks, kLives };

    Fate fate;
    Key key;
    Length distance;  // Between the terminals, if the rule tracks it.

    static Child fails() { return {Fate::kFails, {}, 0}; }
    static Child works(Length distance = 0) { return {Fate::kWorks, {}, distance}; }
    static Child lives(Key key) { return {Fate::kLives, key, 0}; }
};

// The mass that left the sweep. Each sum is kept apart, so that no digits cancel.
struct Tally {
    double works = 0, fails = 0, dropped = 0;
    size_t kept_states = 0, dropped_states = 0;
    std::map<Length, double> by_distance;
};

// One shard of one level, and where its children go.
struct Pass {
    const Step& step;
    size_t level;
    const Buffer& states;
    Sieve sieve;
    Buffer* outboxes;  // One for each shard of the next level, chosen by the top bits of the hash.
    int shard_bits;
    Diagram::Node* nodes;  // Of the whole level; null unless the sweep is recorded.
    size_t first_node;
    bool by_distance;
    Tally& tally;
    Control& control;
};

class AnyRule {
  public:
    virtual ~AnyRule() = default;
    virtual int key_words() const = 0;
    virtual std::unique_ptr<AnyRule> clone() const = 0;
    virtual Child root() = 0;
    virtual void expand(const Pass& pass) = 0;
};

template <class Rule>
class RuleRunner final : public AnyRule {
  public:
    explicit RuleRunner(Rule rule) : rule_(std::move(rule)) {}

    int key_words() const override { return Rule::kWords; }
    std::unique_ptr<AnyRule> clone() const override { return std::make_unique<RuleRunner>(rule_); }
    Child root() override { return rule_.root(); }

    void expand(const Pass& pass) override {
        rule_.begin(pass.step, pass.level);
        has_wide_cpu() ? expand_wide(pass) : expand_with_local_rule(pass);
    }

  private:
    using Layout = Record<Rule::kWords>;

    NETREL_WIDE void expand_wide(const Pass& pass) { expand_with_local_rule(pass); }

    void expand_with_local_rule(const Pass& pass) {
        if constexpr (Rule::kWords == kVaryingWords) {
            expand_states(rule_, pass);
        } else {
            Rule in_registers = rule_;
            expand_states(in_registers, pass);
        }
    }

    static void expand_states(Rule& rule, const Pass& pass) {
        const auto [p, q] = pass.step.chance;
        Diagram::Node* const nodes = pass.nodes;
        Buffer* const outboxes = pass.outboxes;
        const int shift = 32 - pass.shard_bits;
        Sieve sieve = pass.sieve;
        const bool sieving = sieve.active();
        double works = 0, fails = 0, dropped = 0;
        size_t node = pass.first_node, dropped_states = 0;

        const auto send = [&](const Child& child, double mass, unsigned arcs) {
            if (child.fate == Child::Fate::kLives) {
                const uint32_t hash = hash_of(child.key);
                const size_t size = Layout::kHead + child.key.size();
                Word* record = outboxes[Word(hash) >> shift].append(size + (nodes != nullptr));
                // There are more outboxes than the processor can follow by itself.
                __builtin_prefetch(record + size + 16, 1);
                Layout::write(record, mass, child.key, hash);
                if (nodes) record[size] = Origin::of(node, arcs);
                return;
            }
            const bool success = child.fate == Child::Fate::kWorks;
            (success ? works : fails) += mass;
            if (success && pass.by_distance) count_distance(pass.tally, child.distance, mass);
            const Diagram::Arc sink = success ? Diagram::kWorks : Diagram::kFails;
            if (nodes && arcs & Origin::kDown) nodes[node].down = sink;
            if (nodes && arcs & Origin::kUp) nodes[node].up = sink;
        };

        const Word* const end = pass.states.end();
        for (const Word* state = pass.states.begin(); state != end; state += Layout::size(state), ++node) {
            if (Rule::kWords == kVaryingWords && node % 256 == 255) check(pass.control);
            double mass = Layout::mass(state);
            if (sieving && !sieve.keeps(mass)) {
                dropped += mass;
                ++dropped_states;
                if (nodes) nodes[node] = {Diagram::kUnknown, Diagram::kUnknown};
                continue;
            }
            rule.load(Layout::key(state));
            const bool idle = rule.idle();
            const auto follow = [&](bool up) {
                const double share = idle ? mass : mass * (up ? p : q);
                const unsigned arcs = idle ? Origin::kDown | Origin::kUp : up ? Origin::kUp : Origin::kDown;
                // A diagram serves other probabilities too, so it follows the branches that have no mass.
                if (share > 0 || nodes) send(rule.child(up), share, arcs);
            };
            if constexpr (Rule::kWords == kVaryingWords) {
                // A loop, so that a large rule is compiled once and not once a branch.
#pragma GCC unroll 1
                for (int branch = 0; branch < 2 - idle; ++branch) follow(branch);
            } else {
                follow(false);
                if (!idle) follow(true);
            }
        }
        pass.tally.works = works, pass.tally.fails = fails, pass.tally.dropped = dropped;
        pass.tally.dropped_states = dropped_states;
        pass.tally.kept_states = node - pass.first_node - dropped_states;
    }

    [[gnu::noinline]] static void check(Control& control) { control.check(); }
    [[gnu::noinline]] static void count_distance(Tally& tally, Length distance, double mass) {
        tally.by_distance[distance] += mass;
    }

    Rule rule_;
};

}  // namespace netrel

// A few terminals under a limit. A state is a node in the diagram of each pair of them.
//
// A step is then a table look-up for each pair, and the diagrams have merged all that is equal for one pair.
#include "rules/rules.h"

namespace netrel {
namespace {

class Conjunction {
  public:
    static constexpr int kWords = kVaryingWords;

    explicit Conjunction(std::vector<Diagram> diagrams)
        : diagrams_(std::make_shared<const std::vector<Diagram>>(std::move(diagrams))),
          nodes_(diagrams_->size()),
          key_((nodes_.size() + 1) / 2) {}

    Child root() {
        for (size_t i = 0; i < nodes_.size(); ++i) arcs()[i] = (*diagrams_)[i].root;
        return Child::lives(key_);
    }

    void begin(const Step&, size_t level) {
        for (size_t i = 0; i < nodes_.size(); ++i) {
            const auto& levels = (*diagrams_)[i].levels;
            nodes_[i] = level < levels.size() ? levels[level].nodes.data() : nullptr;
        }
    }

    void load(Key state) {
        const auto* const from = reinterpret_cast<const Diagram::Arc*>(state.data());
        for (size_t i = 0; i < nodes_.size(); ++i) {
            loaded_[i] = from[i] < Diagram::kFirstNode ? Diagram::Node{from[i], from[i]}
                                                       : nodes_[i][from[i] - Diagram::kFirstNode];
        }
    }

    bool idle() const {
        return std::all_of(loaded_, loaded_ + nodes_.size(), [](Diagram::Node node) { return node.down == node.up; });
    }

    Child child(bool up) {
        bool fails = false, works = true;
        for (size_t i = 0; i < nodes_.size(); ++i) {
            const Diagram::Arc arc = arcs()[i] = up ? loaded_[i].up : loaded_[i].down;
            fails |= arc == Diagram::kFails;
            works &= arc == Diagram::kWorks;
        }
        return fails ? Child::fails() : works ? Child::works() : Child::lives(key_);
    }

  private:
    Diagram::Arc* arcs() { return reinterpret_cast<Diagram::Arc*>(key_.data()); }

    std::shared_ptr<const std::vector<Diagram>> diagrams_;
    std::vector<const Diagram::Node*> nodes_;
    std::vector<Word> key_;
    Diagram::Node loaded_[kMostConjoined * (kMostConjoined - 1) / 2] = {};
};

}  // namespace

ChosenRule conjunction_rule(std::vector<Diagram> diagrams) {
    return {std::make_unique<RuleRunner<Conjunction>>(Conjunction(std::move(diagrams))), 20, 12};
}

}  // namespace netrel

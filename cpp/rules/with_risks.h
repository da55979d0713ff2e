// Adds node failures and shared risks to any rule: a key ends with a flag for each failed risk that still matters.
#pragma once

#include <algorithm>

#include "sweep/rule.h"

namespace netrel {

template <class Rule>
class WithRisks {
  public:
    static constexpr int kWords = kVaryingWords;

    WithRisks(const Schedule& schedule, Rule rule)
        : rule_(std::move(rule)),
          last_step_(&schedule.steps.back()),
          flag_words_((schedule.flag_count + 63) / 64),
          no_flags_(flag_words_) {}

    Child root() {
        flags_ = no_flags_;
        return Child::lives(joined(rule_.root().key));
    }

    void begin(const Step& step, size_t level) {
        step_ = &step;
        if (step.kind == Step::Kind::kLink) rule_.begin(step, level);
    }

    void load(Key state) {
        inner_ = state.first(state.size() - flag_words_);
        flags_ = state.last(flag_words_);
        if (step_->kind == Step::Kind::kLink) rule_.load(inner_);
    }

    bool idle() {
        if (step_->kind != Step::Kind::kLink) return false;
        for (int flag : step_->flags) {
            if (flags_[flag / 64] >> flag % 64 & 1) return true;
        }
        return rule_.idle();
    }

    Child child(bool up) {
        if (step_->kind == Step::Kind::kLink) {
            const Child inner = rule_.child(up);
            if (flag_words_ == 0 || inner.fate != Child::Fate::kLives) return inner;
            const Key key = joined(inner.key);
            for (int flag : step_->expiring_flags) flag_word(key, flag) &= ~(Word(1) << flag % 64);
            return Child::lives(key);
        }
        if (step_->kind == Step::Kind::kRequiredRisk) {
            if (!up) return Child::fails();
            return step_ == last_step_ ? Child::works() : Child::lives(joined(inner_));
        }
        const Key key = joined(inner_);
        flag_word(key, step_->flags[0]) |= Word(!up) << step_->flags[0] % 64;
        return Child::lives(key);
    }

  private:
    Key joined(Key inner) {
        const size_t size = inner.size() + flag_words_;
        if (key_.size() < size) enlarge(size);
        std::copy(flags_.begin(), flags_.end(), std::copy(inner.begin(), inner.end(), key_.begin()));
        return {key_.data(), size};
    }

    [[gnu::noinline]] void enlarge(size_t size) { key_.resize(2 * size); }
    Word& flag_word(Key key, int flag) { return key_[key.size() - flag_words_ + flag / 64]; }

    Rule rule_;
    const Step *step_ = nullptr, *last_step_;
    size_t flag_words_;
    Key inner_, flags_;
    std::vector<Word> key_, no_flags_;
};

template <class Rule>
std::unique_ptr<AnyRule> run_with_risks(const Schedule& schedule, Rule rule) {
    return std::make_unique<RuleRunner<WithRisks<Rule>>>(WithRisks<Rule>(schedule, std::move(rule)));
}

}  // namespace netrel

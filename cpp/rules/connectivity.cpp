// Without a limit, a state is a partition of the frontier into the blocks that the links up so far have joined.
//
// Each slot holds, in kBits bits, the lowest slot of its block, its leader; a free slot leads itself. That form is
// unique, and a whole word of slots is relabelled at once. Unless all nodes are terminals, the labels are followed by a
// mark for each leader whose block holds a terminal.
#include <array>
#include <type_traits>

#include "rules/rules.h"
#include "rules/with_risks.h"

namespace netrel {
namespace {

struct Shape {
    Shape(const Schedule& schedule, int bits) : label_words(std::max((schedule.slot_count * bits + 63) / 64, 1)) {
        const int label_bits = schedule.slot_count * bits, mark_bits = schedule.all_terminal ? 0 : schedule.slot_count;
        first_mark = label_bits + mark_bits <= 64 * label_words ? label_bits : 64 * label_words;
        words = std::max((first_mark + mark_bits + 63) / 64, label_words);
        last_word_labels = label_bits % 64 ? (Word(1) << label_bits % 64) - 1 : ~Word(0);
    }

    int label_words, first_mark, words;
    Word last_word_labels;
};

template <int kBits, int kKeyWords, bool kMarked>
class Connectivity {
  public:
    static constexpr int kWords = kKeyWords;

    explicit Connectivity(const Schedule& schedule) : shape_(schedule, kBits), slot_count_(schedule.slot_count) {
        if constexpr (!kPacked) key_.resize(shape_.words);
    }

    Child root() {
        std::fill(key_.begin(), key_.end(), 0);
        for (int slot = 0; slot < slot_count_; ++slot) change_label(slot, slot);
        return Child::lives(key_);
    }

    void begin(const Step& step, size_t) {
        u_ = step.u, v_ = step.v;
        all_entered_ = step.terminals_ahead == 0;
        last_ = step.slots_after == 0;
    }

    void load(Key state) { state_ = state.data(); }

    bool idle() const { return u_.slot != v_.slot && label(state_, u_.slot) == label(state_, v_.slot); }

    Child child(bool up) {
        for (size_t i = 0; i < key_.size(); ++i) key_[i] = state_[i];
        const bool shared = u_.slot == v_.slot;
        if (shared && !up && !retire(u_.slot)) return Child::fails();
        if constexpr (kMarked) {
            if (u_.terminal_enters()) mark(u_.slot, true);
            if (v_.terminal_enters()) mark(label(key_.data(), v_.slot), true);
        }
        if (up && !shared) join(label(key_.data(), u_.slot), label(key_.data(), v_.slot));
        if (kMarked ? all_entered_ && mark_count() == 1 : last_ && (shared || ends_joined())) return Child::works();
        if (u_.leaves && !shared && !retire(u_.slot)) return Child::fails();
        if (v_.leaves && !retire(v_.slot)) return Child::fails();
        return Child::lives(key_);
    }

  private:
    static constexpr bool kPacked = kWords != kVaryingWords;
    static constexpr unsigned kLanes = 64 / kBits;
    static constexpr Word kLane = (Word(1) << kBits) - 1, kOnes = ~Word(0) / kLane, kLow = kOnes * (kLane >> 1);

    // A packed key has all its labels in the first word and its marks in the last.
    int label_words() const { return kPacked ? 1 : shape_.label_words; }
    static unsigned word_of(unsigned slot) { return kPacked ? 0 : slot / kLanes; }
    static unsigned shift_of(unsigned slot) { return (kPacked ? slot : slot % kLanes) * kBits; }
    static unsigned label(const Word* key, unsigned slot) { return key[word_of(slot)] >> shift_of(slot) & kLane; }
    void change_label(unsigned slot, Word difference) { key_[word_of(slot)] ^= difference << shift_of(slot); }
    bool ends_joined() const { return label(key_.data(), u_.slot) == label(key_.data(), v_.slot); }

    // The lowest bit of each lane of the word that holds this label.
    Word members(int word, Word leader) const {
        const Word x = key_[word] ^ leader * kOnes;
        const Word lanes = (~(((x & kLow) + kLow) | x) >> (kBits - 1)) & kOnes;
        return word == label_words() - 1 ? lanes & shape_.last_word_labels : lanes;
    }

    void join(unsigned a, unsigned b) {
        const unsigned low = std::min(a, b), high = std::max(a, b);
        for (int word = word_of(high); word < label_words(); ++word) key_[word] ^= members(word, high) * (low ^ high);
        if constexpr (kMarked) mark(low, take_mark(high));
    }

    // Frees a slot. False if that cuts a terminal off.
    bool retire(unsigned slot) {
        const unsigned leader = label(key_.data(), slot);
        const bool marked = !kMarked || take_mark(slot);
        if (leader != slot) {
            change_label(slot, leader ^ slot);
            return true;
        }
        unsigned heir = 0;
        for (int word = word_of(slot); word < label_words(); ++word) {
            const Word others = members(word, slot) ^ Word(word == int(word_of(slot))) << shift_of(slot);
            if (!heir && others) heir = word * kLanes + std::countr_zero(others) / kBits;
            key_[word] ^= others * (slot ^ heir);
        }
        if (!heir) return !marked;
        if constexpr (kMarked) mark(heir, marked);
        return true;
    }

    Word& mark_word(unsigned slot) { return key_[kPacked ? kWords - 1 : (shape_.first_mark + slot) / 64]; }
    unsigned mark_shift(unsigned slot) const { return (shape_.first_mark + slot) % 64; }
    void mark(unsigned slot, bool marked) { mark_word(slot) |= Word(marked) << mark_shift(slot); }

    bool take_mark(unsigned slot) {
        const Word bit = mark_word(slot) & Word(1) << mark_shift(slot);
        mark_word(slot) ^= bit;
        return bit != 0;
    }

    int mark_count() {
        int count = std::popcount(mark_word(0) >> mark_shift(0));
        for (int word = shape_.first_mark / 64 + 1; !kPacked && word < shape_.words; ++word) {
            count += std::popcount(key_[word]);
        }
        return count;
    }

    Shape shape_;
    int slot_count_;
    End u_, v_;
    bool all_entered_ = false, last_ = false;
    const Word* state_ = nullptr;
    std::conditional_t<kPacked, std::array<Word, kWords>, std::vector<Word>> key_{};
};

template <int kWords, bool kMarked>
ChosenRule packed(const Schedule& schedule) {
    using Rule = Connectivity<4, kWords, kMarked>;
    return {std::make_unique<RuleRunner<Rule>>(Rule(schedule)), 5, 5};
}

template <int kBits>
ChosenRule wide(const Schedule& schedule) {
    return {schedule.all_terminal ? run_with_risks(schedule, Connectivity<kBits, kVaryingWords, false>(schedule))
                                  : run_with_risks(schedule, Connectivity<kBits, kVaryingWords, true>(schedule)),
            35, 5};
}

}  // namespace

ChosenRule connectivity_rule(const Schedule& schedule) {
    if (schedule.slot_count > 1 << 16) throw MemoryFull();
    if (schedule.slot_count > 1 << 8) return wide<16>(schedule);
    if (schedule.slot_count > 1 << 4) return wide<8>(schedule);
    if (schedule.has_risks) return wide<4>(schedule);
    if (schedule.all_terminal) return packed<1, false>(schedule);
    return Shape(schedule, 4).words == 1 ? packed<1, true>(schedule) : packed<2, true>(schedule);
}

}  // namespace netrel

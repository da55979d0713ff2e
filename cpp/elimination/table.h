// The states of a piece of the network, each with its probability.
//
// A state has a head, and a label for each variable of the boundary. A risk's label is 1 if it is down. A node's label
// is 0 if the piece joins it to a source. Otherwise it is twice the number of its block, counted from 1 in order of
// appearance, and one more if the block is needy: it holds a terminal, which the rest of the network must join to a
// source.
#pragma once

#include <bit>
#include <cstring>

#include "core/buffer.h"
#include "core/mix.h"

namespace netrel::elimination {

// Of two fates, the later one holds. From kUnknown on, the nodes have no labels.
enum Fate : uint8_t {
    kLive,
    kAtLeast,  // Stands for dropped states, in which the nodes are joined at least as well as the labels say.
    kUnknown,
    kWorks,
    kFails,
};

constexpr int kFate = 0, kBlockCount = 1, kHead = 2;

// A sum with the error of each addition carried along (Knuth's TwoSum), so that its length costs no digits.
struct Sum {
    double high = 0, low = 0;

    void operator+=(double term) {
        const double sum = high + term, back = sum - high;
        low += (high - (sum - back)) + (term - back);
        high = sum;
    }

    double value() const { return high + low; }
};

template <class Label>
constexpr size_t words_for(size_t variables) {
    return ((kHead + variables) * sizeof(Label) + sizeof(Word) - 1) / sizeof(Word);
}

template <class Label>
class Table {
  public:
    Table(size_t size, size_t words, Control& control)
        : records_(size * (1 + words), control), size_(size), stride_(1 + words) {}

    // Heaviest first.
    size_t size() const { return size_; }
    double mass(size_t state) const { return std::bit_cast<double>(record(state)[0]); }
    const Label* labels(size_t state) const { return reinterpret_cast<const Label*>(record(state) + 1); }
    Word* record(size_t state) const { return records_.data() + state * stride_; }

    // At least the probability of all that the table lacks. It is used where dropped states cannot be kept as one,
    // because they differ in risks that the rest of the network shares.
    double slack = 0;

  private:
    Scratch<Word> records_;
    size_t size_, stride_;
};

// Adds up the mass of equal states. One serves for many tables in turn.
template <class Label>
class Collector {
  public:
    explicit Collector(Control& control) : records_(control), slots_(control), control_(control) {}

    void start(size_t variables, size_t expected) {
        words_ = words_for<Label>(variables), count_ = 0;
        records_.clear();
        resize(std::bit_ceil(std::max<size_t>(2 * expected, 8)));
    }

    // Where to write the next state, with all labels 0.
    Label* next() {
        Word* record = records_.append(kSum + words_);
        for (size_t word = 0; word < kSum + words_; ++word) record[word] = 0;
        return reinterpret_cast<Label*>(record + kSum);
    }

    void add(double mass) {
        Word* const record = records_.end() - kSum - words_;
        const Word hash = high_hash(record + kSum);
        const size_t mask = slots_.size() - 1;
        for (size_t at = hash >> 32 & mask;; at = (at + 1) & mask) {
            Word& slot = slots_.begin()[at];
            if (!slot) {
                slot = hash | ++count_;
                sum_at(record) += mass;
                if (2 * count_ > mask) resize(4 * (mask + 1));
                return;
            }
            Word* const known = records_.begin() + ((slot & ~kHighHalf) - 1) * (kSum + words_);
            if (!((slot ^ hash) & kHighHalf) && is_same(known + kSum, record + kSum)) {
                sum_at(known) += mass;
                records_.drop(kSum + words_);
                return;
            }
        }
    }

    std::unique_ptr<Table<Label>> finish() {
        // The slots are done with, and each becomes the leading bits of a mass and the number of its state.
        Word* const ranks = slots_.begin();
        for (size_t state = 0; state < count_; ++state) {
            ranks[state] = (~std::bit_cast<Word>(sum_at(at(state)).value()) & kHighHalf) | state;
        }
        std::sort(ranks, ranks + count_);
        auto table = std::make_unique<Table<Label>>(count_, words_, control_);
        for (size_t state = 0; state < count_; ++state) {
            Word* const from = at(ranks[state] & ~kHighHalf);
            table->record(state)[0] = std::bit_cast<Word>(sum_at(from).value());
            std::copy_n(from + kSum, words_, table->record(state) + 1);
        }
        return table;
    }

  private:
    static constexpr size_t kSum = 2, kMostStates = size_t(1) << 24;
    static constexpr Word kHighHalf = ~Word(0) << 32;

    static Sum& sum_at(Word* record) { return *reinterpret_cast<Sum*>(record); }
    Word* at(size_t state) const { return records_.begin() + state * (kSum + words_); }

    Word high_hash(const Word* key) const { return Word(hash_of({key, words_})) << 32; }

    bool is_same(const Word* a, const Word* b) const {
        Word difference = 0;
        for (size_t word = 0; word < words_; ++word) difference |= a[word] ^ b[word];
        return !difference;
    }

    void resize(size_t size) {
        // Sorting more than this could not be interrupted in good time.
        if (count_ >= kMostStates) throw MemoryFull();
        Word* const slots = slots_.reset(size);
        std::fill_n(slots, size, 0);
        for (size_t state = 0; state < count_; ++state) {
            const Word hash = high_hash(at(state) + kSum);
            size_t place = hash >> 32 & (size - 1);
            while (slots[place]) place = (place + 1) & (size - 1);
            slots[place] = hash | (state + 1);
        }
    }

    Buffer records_, slots_;
    size_t words_ = 0, count_ = 0;
    Control& control_;
};

}  // namespace netrel::elimination

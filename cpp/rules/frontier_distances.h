// What the two distance rules share: distances between the frontier's nodes over the links up so far.
//
// An entry may be blanked, to `far`, when no *first-choice* path can use it, which is what lets states merge. A
// first-choice path is a shortest one that, among those, avoids the latest links. It alternates between entries and
// links ahead, and never reaches a node over links ahead if a settled distance from its start is as short. Every entry
// that is not blank is the length of a real path.
#pragma once

#include <memory>

#include "rules/outlook.h"

namespace netrel {

// Rows are kChunks vectors long, or as long as the frontier needs if that is 0.
template <class T, int kChunks>
class FrontierDistances {
  public:
    using L = Lanes<T>;
    using Vector = typename L::Vector;

    FrontierDistances(const Schedule& schedule, Length limit, int columns, Control& control)
        : far_(T(limit + 1)),
          outlook_(std::make_shared<Outlook<T>>(schedule, far_, columns, control)),
          stride_(outlook_->stride()),
          matrix_(size_t(schedule.slot_count) * stride_),
          rows_(schedule.slot_count + 2),
          scratch_(3 * stride_) {}

    T far() const { return far_; }
    int stride() const { return kChunks ? kChunks * L::kCount : stride_; }
    const Outlook<T>& outlook() const { return *outlook_; }
    const T* from_ahead(int column) const { return outlook_->from_ahead(level_, column); }
    const Step& step() const { return *step_; }
    T sum(Length a, Length b) const { return T(std::min<Length>(a + b, far_)); }

    template <class Action>
    void for_chunks(Action action) const {
        for (int c = 0; c < stride(); c += L::kCount) action(c);
    }

    void begin(const Step& step, size_t level) {
        step_ = &step, level_ = level, slots_before_ = step.slots_before;
        between_ = outlook_->between(level);
        length_ = T(std::min<Length>(step.length, far_));
    }

    // Keys hold only the slots in use. Reading may overhang a key by one vector, and writing by a row.
    const T* read_row(const T* key, T* to) const {
        for_chunks([&](int c) {
            const Vector entries = L::load(key + std::min(c, slots_before_));
            L::store(to + c, L::numbers(c) < T(slots_before_) ? entries : L::all(far_));
        });
        return key + slots_before_;
    }

    T* write_row(const T* from, T* key) const {
        for_chunks([&](int c) { L::store(key + c, L::load(from + c)); });
        return key + step_->slots_after;
    }

    // Most rows of the matrix are blank, so a key lists the others: their count, then each one's slot and entries.
    void read_matrix(const T* key) {
        row_count_ = int(*key++);
        for (int i = 0; i < row_count_; ++i) key = read_row(key + 1, row(rows_[i] = int(*key)));
    }

    // Blanks the entries for which `useful(slot, chunk, entries)` is false, which must be symmetric, and writes the
    // rest.
    template <class Useful>
    T* write_matrix(T* key, Useful useful) const {
        T* const count = key++;
        int kept = 0;
        for (int i = 0; i < row_count_; ++i) {
            const int slot = rows_[i];
            *key = T(slot);
            bool any = false;
            for_chunks([&](int c) {
                const Vector entries = L::load(row(slot) + c);
                const auto keep = useful(slot, c, entries);
                any |= L::any(keep);
                L::store(key + 1 + c, keep ? entries : L::all(far_));
            });
            kept += any;
            key += any ? 1 + step_->slots_after : 0;
        }
        *count = T(kept);
        return key;
    }

    // Puts the step's link up. Distances from terminals then follow through `extend`.
    void add_link() {
        const int u = step_->u.slot, v = step_->v.slot;
        list_row(u), list_row(v);
        for_chunks([&](int c) {
            L::store(from_u() + c, L::numbers(c) == T(u) ? L::all(0) : L::load(row(u) + c));
            L::store(from_v() + c, L::numbers(c) == T(v) ? L::all(0) : L::load(row(v) + c));
        });
        for (int i = 0; i < row_count_; ++i) {
            const int slot = rows_[i];
            const T at_v = sum(from_u()[slot], length_), at_u = sum(from_v()[slot], length_);
            for_chunks([&](int c) {
                const Vector shortest = L::min(L::load(row(slot) + c), across(c, at_u, at_v));
                L::store(row(slot) + c, L::numbers(c) == T(slot) ? L::all(far_) : shortest);
            });
        }
    }

    void extend(T* settled) {
        const T at_v = sum(settled[step_->u.slot], length_), at_u = sum(settled[step_->v.slot], length_);
        for_chunks([&](int c) { L::store(settled + c, L::min(L::load(settled + c), across(c, at_u, at_v))); });
    }

    // The distance between two terminals by way of the step's link. Call it before `extend`.
    T over_link(const T* a, const T* b) const {
        const int u = step_->u.slot, v = step_->v.slot;
        return sum(std::min(sum(a[u], b[v]), sum(a[v], b[u])), length_);
    }

    // The least distance at which a first-choice path from a terminal can come to each slot over a link ahead.
    // A slot that was just freed has no link ahead, so it comes out as `far` and all its entries are blanked.
    void find_arrivals(const T* settled, const T* from_ahead, T* arrivals) {
        const int slots = step_->slots_after, width = stride(), row_count = row_count_;
        const T* const between = between_;
        const int* const rows = rows_.data();
        const T* const matrix = matrix_.data();
        T* const departures = scratch_.data() + 2 * width;
        const Vector far = L::all(far_);
        for_chunks([&](int c) {
            Vector best = from_ahead ? L::load(from_ahead + c) : far;
            for (int slot = 0; slot < slots; ++slot)
                best = L::min(best, L::load(between + slot * width + c) + settled[slot]);
            L::store(arrivals + c, best < L::load(settled + c) ? best : far);
            L::store(departures + c, L::load(settled + c));
        });
        for (bool improved = row_count > 0; improved;) {
            improved = false;
            for_chunks([&](int c) {
                Vector best = L::load(departures + c);
                for (int i = 0; i < row_count; ++i)
                    best = L::min(best, L::load(matrix + rows[i] * width + c) + arrivals[rows[i]]);
                L::store(departures + c, best);
            });
            for_chunks([&](int c) {
                const Vector old = L::load(arrivals + c);
                Vector best = old;
                for (int i = 0; i < row_count && rows[i] < slots; ++i) {
                    best = L::min(best, L::load(between + rows[i] * width + c) + departures[rows[i]]);
                }
                best = best < L::load(settled + c) ? best : far;
                improved |= L::any(best != old);
                L::store(arrivals + c, best);
            });
        }
    }

    // The least of a + b over the slots, and at most `far`.
    T least_sum(const T* a, const T* b) const {
        Vector best = L::all(far_);
        for_chunks([&](int c) { best = L::min(best, L::load(a + c) + L::load(b + c)); });
        T least = far_;
        for (int lane = 0; lane < L::kCount; ++lane) least = std::min<T>(least, best[lane]);
        return least;
    }

    // Blanks the settled distances that cannot go on to the other end below `bound`. A path that reaches a slot some
    // other way is of use only below the slot's ceiling.
    void prune(T* settled, const T* onward, T bound, T* ceilings) const {
        for_chunks([&](int c) {
            const Vector room = L::all(bound) - L::min(L::load(onward + c), L::all(bound)), old = L::load(settled + c);
            L::store(ceilings + c, L::min(old, room));
            L::store(settled + c, old < room ? old : L::all(far_));
        });
    }

  private:
    T* row(int slot) { return matrix_.data() + slot * stride(); }
    const T* row(int slot) const { return matrix_.data() + slot * stride(); }
    T* from_u() { return scratch_.data(); }
    T* from_v() { return scratch_.data() + stride(); }

    Vector across(int c, T at_u, T at_v) { return L::min(L::load(from_v() + c) + at_v, L::load(from_u() + c) + at_u); }

    // Rows stay sorted by slot, so that equal states get equal keys.
    void list_row(int slot) {
        int at = 0;
        for (int i = 0; i < row_count_; ++i) at += rows_[i] < slot;
        if (at < row_count_ && rows_[at] == slot) return;
        for (int i = at, moving = slot; i <= row_count_; ++i) std::swap(rows_[i], moving);
        ++row_count_;
        for_chunks([&](int c) { L::store(row(slot) + c, L::all(far_)); });
    }

    T far_;
    std::shared_ptr<const Outlook<T>> outlook_;
    int stride_;
    std::vector<T> matrix_;
    std::vector<int> rows_;
    std::vector<T> scratch_;
    int row_count_ = 0, slots_before_ = 0;
    const Step* step_ = nullptr;
    size_t level_ = 0;
    const T* between_ = nullptr;
    T length_ = 0;
};

// The entries of a key, padded with zeros to whole words.
template <class T>
class KeyWriter {
  public:
    T* start(size_t most_entries) {
        const size_t words = most_entries * sizeof(T) / sizeof(Word) + 2;
        if (words_.size() < words) enlarge(words);
        return reinterpret_cast<T*>(words_.data());
    }

    Key finish(T* end) {
        std::memset(end, 0, sizeof(Word));
        const size_t bytes = (end - reinterpret_cast<T*>(words_.data())) * sizeof(T);
        return {words_.data(), (bytes + sizeof(Word) - 1) / sizeof(Word)};
    }

  private:
    [[gnu::noinline]] void enlarge(size_t words) { words_.resize(2 * words); }

    std::vector<Word> words_;
};

}  // namespace netrel

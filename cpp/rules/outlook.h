// What the links ahead offer if they are all up: after each step, distances over those links alone.
#pragma once

#include <algorithm>

#include "core/control.h"
#include "rules/lanes.h"
#include "sweep/schedule.h"

namespace netrel {

template <class T>
class Outlook {
  public:
    // The last `columns` - 1 terminals to enter each have a column of their own; the others share column 0.
    Outlook(const Schedule& schedule, T far, int columns, Control& control)
        : columns_(columns),
          shared_(schedule.terminal_count - columns),
          offsets_(schedule.steps.size()),
          stride_(Lanes<T>::padded(schedule.slot_count)),
          table_(control) {
        size_t size = 0;
        for (size_t level = 0; level < offsets_.size(); ++level) {
            offsets_[level] = size;
            size += size_t(columns + schedule.steps[level].slots_after) * stride_;
        }
        entries_ = reinterpret_cast<T*>(table_.reset(size * sizeof(T) / sizeof(Word)));
        sweep_backwards(schedule, far, control);
    }

    int stride() const { return stride_; }
    int columns() const { return columns_; }
    int column_of(int terminal) const { return std::max(terminal - shared_, 0); }

    // From the terminals of a column that are still ahead, to each slot.
    const T* from_ahead(size_t level, int column) const { return entries_ + offsets_[level] + column * stride_; }

    // A row for each slot, with `far` on the diagonal: a route that leaves a node does not come back to it.
    const T* between(size_t level) const { return from_ahead(level, columns_); }

  private:
    void sweep_backwards(const Schedule& schedule, T far, Control& control) {
        using L = Lanes<T>;
        const int row_count = columns_ + schedule.slot_count;
        std::vector<T> rows(size_t(row_count) * stride_, far), from_u(stride_), from_v(stride_);
        const auto row = [&](int index) { return rows.data() + size_t(index) * stride_; };
        for (size_t level = offsets_.size(); level--;) {
            const Step& step = schedule.steps[level];
            if (step.kind != Step::Kind::kLink) continue;
            if (level % 16 == 15) control.check();
            T* const saved = entries_ + offsets_[level];
            std::copy(row(0), row(columns_ + step.slots_after), saved);
            for (int slot = 0; slot < step.slots_after; ++slot) saved[size_t(columns_ + slot) * stride_ + slot] = far;

            const int u = step.u.slot, v = step.v.slot;
            row(columns_ + u)[u] = row(columns_ + v)[v] = 0;
            std::copy_n(row(columns_ + u), stride_, from_u.begin());
            std::copy_n(row(columns_ + v), stride_, from_v.begin());
            for (int index = 0; index < row_count; ++index) {
                T* const to = row(index);
                const T at_v = T(std::min<Length>(to[u] + step.length, far));
                const T at_u = T(std::min<Length>(to[v] + step.length, far));
                for (int c = 0; c < stride_; c += L::kCount) {
                    const auto across = L::min(L::load(&from_v[c]) + at_v, L::load(&from_u[c]) + at_u);
                    L::store(to + c, L::min(L::load(to + c), across));
                }
            }
            for (const End& end : {step.u, step.v}) {
                if (!end.enters) continue;
                T* const own = row(columns_ + end.slot);
                if (end.terminal >= 0) {
                    T* const column = row(column_of(end.terminal));
                    for (int slot = 0; slot < stride_; ++slot) column[slot] = std::min(column[slot], own[slot]);
                }
                std::fill_n(own, stride_, far);
                for (int index = 0; index < row_count; ++index) row(index)[end.slot] = far;
            }
        }
    }

    int columns_, shared_;
    std::vector<size_t> offsets_;
    int stride_;
    Buffer table_;
    T* entries_;
};

}  // namespace netrel

// Three or more terminals under a limit.
//
// Beside the distances within the frontier, a state has a row of distances to the frontier for each terminal behind
// that still *owes* a path: to another row, or to the terminals ahead. A debt is dropped when a terminal that is
// nowhere closer has the same one, and a row goes with its last debt. Rows carry no names, so states merge across
// terminals.

#include "rules/frontier_distances.h"
#include "rules/rules.h"
#include "rules/with_risks.h"

namespace netrel {
namespace {

// Terminals ahead that are tracked one by one. The nearer ones share a column, which is optimistic and so safe.
constexpr int kMostColumns = 8;

template <class T, int kChunks>
class ManyTerminals {
  public:
    static constexpr int kWords = kVaryingWords;

    ManyTerminals(const Schedule& schedule, Length limit, Length floor, Control& control)
        : schedule_(&schedule),
          frontier_(schedule, limit, std::min(schedule.terminal_count, kMostColumns), control),
          first_floor_(T(floor)),
          blank_(frontier_.stride(), frontier_.far()) {}

    Child root() {
        T* key = writer_.start(3);
        *key++ = first_floor_, *key++ = 0, *key++ = 0;
        return Child::lives(writer_.finish(key));
    }

    void begin(const Step& step, size_t level) {
        frontier_.begin(step, level);
        const Outlook<T>& outlook = frontier_.outlook();
        first_column_ = outlook.column_of(schedule_->terminal_count - step.terminals_ahead);
        ahead_count_ = step.terminals_ahead ? outlook.columns() - first_column_ : 0;
    }

    void load(Key state) { state_ = reinterpret_cast<const T*>(state.data()); }

    bool idle() const { return false; }

    Child child(bool up) {
        read();
        if (frontier_.step().u.terminal_enters()) admit(frontier_.step().u.slot);
        if (frontier_.step().v.terminal_enters()) admit(frontier_.step().v.slot);
        if (up) add_link();
        if (!ahead_count_) std::fill_n(owes_ahead_.begin(), row_count_, false);
        find_arrivals();
        if (!raise_floor()) return Child::fails();
        drop_paid_debts();
        if (debts_.empty() && !ahead_count_) return Child::works(floor_);
        prune_rows();
        drop_implied_debts();
        prune_rows();
        return Child::lives(write());
    }

  private:
    using L = Lanes<T>;
    using Vector = typename L::Vector;

    struct Debt {
        int a, b;
        T best;  // Their distance so far.

        auto operator<=>(const Debt&) const = default;
    };

    // The rows of the terminals behind come first, then one for each column of terminals ahead.
    T* settled(int row) { return rows_.data() + size_t(row) * 4 * frontier_.stride(); }
    T* arrivals(int row) { return settled(row) + frontier_.stride(); }
    T* onward(int row) { return settled(row) + 2 * frontier_.stride(); }
    T* ceilings(int row) { return settled(row) + 3 * frontier_.stride(); }

    void copy_row(const T* from, T* to) {
        frontier_.for_chunks([&](int c) { L::store(to + c, L::load(from + c)); });
    }

    void lower(T* row, const T* other) {
        frontier_.for_chunks([&](int c) { L::store(row + c, L::min(L::load(row + c), L::load(other + c))); });
    }

    [[gnu::noinline]] void make_room(size_t row_count) {
        rows_.resize((row_count + kMostColumns) * 4 * frontier_.stride());
        owes_ahead_.resize(row_count), in_debt_.resize(row_count), ranks_.resize(row_count), kept_.resize(row_count);
        best_between_.resize(row_count * row_count), farther_.resize(row_count * row_count);
        farther_counts_.resize(row_count);
    }

    // A key: the floor, the rows with their flags, a triangle of debts (0 for none), and the frontier's matrix.
    void read() {
        const T* key = state_;
        floor_ = *key++;
        row_count_ = int(*key++);
        if (owes_ahead_.size() < size_t(row_count_) + 2) make_room(row_count_ + 8);
        for (int row = 0; row < row_count_; ++row) {
            owes_ahead_[row] = *key != 0;
            key = frontier_.read_row(key + 1, settled(row));
        }
        debts_.clear();
        for (int a = 0; a < row_count_; ++a) {
            for (int b = 0; b < a; ++b) {
                if (const T best = *key++) debts_.push_back({a, b, best});
            }
        }
        frontier_.read_matrix(key);
    }

    void admit(int slot) {
        const int row = row_count_++;
        copy_row(blank_.data(), settled(row));
        settled(row)[slot] = 0;
        owes_ahead_[row] = true;
        for (int other = 0; other < row; ++other) {
            if (owes_ahead_[other]) debts_.push_back({row, other, frontier_.far()});
        }
    }

    void add_link() {
        for (Debt& debt : debts_)
            debt.best = std::min(debt.best, frontier_.over_link(settled(debt.a), settled(debt.b)));
        frontier_.add_link();
        for (int row = 0; row < row_count_; ++row) frontier_.extend(settled(row));
    }

    void find_arrivals() {
        for (int row = 0; row < row_count_; ++row) frontier_.find_arrivals(settled(row), nullptr, arrivals(row));
        for (int column = 0; column < ahead_count_; ++column) {
            const int row = row_count_ + column;
            copy_row(blank_.data(), settled(row));
            frontier_.find_arrivals(settled(row), frontier_.from_ahead(first_column_ + column), arrivals(row));
        }
    }

    // The terminals' largest distance will be at least the floor, so a debt within it is paid. Unless distances are
    // wanted, the floor starts at the limit. False if it passes the limit.
    bool raise_floor() {
        for (const Debt& debt : debts_) {
            if (debt.best <= floor_) continue;
            floor_ = std::max(floor_, std::min(debt.best, frontier_.least_sum(arrivals(debt.a), settled(debt.b))));
        }
        for (int row = 0; row < row_count_; ++row) {
            for (int column = 0; owes_ahead_[row] && column < ahead_count_; ++column) {
                floor_ = std::max(floor_, frontier_.least_sum(settled(row), arrivals(row_count_ + column)));
            }
        }
        return floor_ < frontier_.far();
    }

    void drop_paid_debts() {
        std::erase_if(debts_, [&](const Debt& debt) { return debt.best <= floor_; });
    }

    void prune_rows() {
        // The terminals ahead owe each other, and every row that owes them.
        T* const to_ahead = onward(row_count_);
        copy_row(blank_.data(), to_ahead);
        for (int column = 0; column < ahead_count_; ++column) lower(to_ahead, arrivals(row_count_ + column));
        for (int row = 0; row < row_count_; ++row) {
            in_debt_[row] = owes_ahead_[row];
            copy_row(owes_ahead_[row] ? to_ahead : blank_.data(), onward(row));
        }
        for (const Debt& debt : debts_) {
            in_debt_[debt.a] = in_debt_[debt.b] = true;
            lower(onward(debt.a), arrivals(debt.b));
            lower(onward(debt.b), arrivals(debt.a));
        }
        kept_count_ = 0;
        for (int row = 0; row < row_count_; ++row) {
            if (!in_debt_[row]) continue;
            kept_[kept_count_++] = row;
            frontier_.prune(settled(row), onward(row), frontier_.far(), ceilings(row));
        }
    }

    void prune_columns() {
        for (int column = 0; column < ahead_count_; ++column) {
            const int row = row_count_ + column;
            const bool shared = first_column_ + column == 0 && frontier_.step().terminals_ahead > ahead_count_;
            copy_row(blank_.data(), onward(row));
            for (int other = 0; other < row_count_ + ahead_count_; ++other) {
                if (other < row_count_ ? owes_ahead_[other] : other != row || shared)
                    lower(onward(row), arrivals(other));
            }
            frontier_.prune(settled(row), onward(row), frontier_.far(), ceilings(row));
        }
    }

    bool nowhere_closer(int row, int than) {
        bool closer = false;
        frontier_.for_chunks([&](int c) { closer |= L::any(L::load(settled(row) + c) < L::load(settled(than) + c)); });
        return !closer;
    }

    // Debts go one at a time, each in favour of one that still stands, so equal ones cannot drop each other.
    void drop_implied_debts() {
        const size_t size = row_count_;
        for (int i = 0; i < kept_count_; ++i) {
            const int row = kept_[i];
            int* const farther = &farther_[row * size];
            int count = 0;
            for (int j = 0; j < kept_count_; ++j) {
                farther[count] = kept_[j];
                count += nowhere_closer(kept_[j], row);
            }
            farther_counts_[row] = count;
            for (int j = 0; j < count && owes_ahead_[row]; ++j) {
                if (farther[j] != row && owes_ahead_[farther[j]]) owes_ahead_[row] = false;
            }
        }
        std::fill_n(best_between_.begin(), size * size, 0);
        const auto set = [&](const Debt& debt, T best) {
            best_between_[debt.a * size + debt.b] = best_between_[debt.b * size + debt.a] = best;
        };
        for (const Debt& debt : debts_) set(debt, debt.best);
        std::erase_if(debts_, [&](const Debt& debt) {
            set(debt, 0);
            for (int i = 0; i < farther_counts_[debt.a]; ++i) {
                const T* const bests = &best_between_[farther_[debt.a * size + i] * size];
                for (int j = 0; j < farther_counts_[debt.b]; ++j) {
                    if (bests[farther_[debt.b * size + j]] >= debt.best) return true;
                }
            }
            set(debt, debt.best);
            return false;
        });
    }

    [[gnu::noinline]] void sort_rows() {
        const size_t row_bytes = frontier_.stride() * sizeof(T);
        std::sort(kept_.begin(), kept_.begin() + kept_count_, [&](int a, int b) {
            const int order = std::memcmp(settled(a), settled(b), row_bytes);
            return order ? order < 0 : std::pair(owes_ahead_[a], a) < std::pair(owes_ahead_[b], b);
        });
    }

    Key write() {
        sort_rows();
        const size_t count = kept_count_;
        T* key = writer_.start((count + schedule_->slot_count + 3) * (frontier_.stride() + 1) + count * count);
        *key++ = floor_, *key++ = T(count);
        for (size_t i = 0; i < count; ++i) {
            ranks_[kept_[i]] = int(i);
            *key = owes_ahead_[kept_[i]];
            key = frontier_.write_row(settled(kept_[i]), key + 1);
        }
        const size_t pair_count = (count * count - count) / 2;
        std::fill_n(key, pair_count, 0);
        for (const Debt& debt : debts_) {
            const auto [low, high] = std::minmax(ranks_[debt.a], ranks_[debt.b]);
            key[high * (high - 1) / 2 + low] = debt.best;
        }

        prune_columns();
        // A path is as good from either end, so an entry must be of use in both directions.
        return writer_.finish(frontier_.write_matrix(key + pair_count, [&](int slot, int c, Vector entries) {
            auto outward = entries != entries, inward = outward;
            for (int i = 0; i < kept_count_ + ahead_count_; ++i) {
                const int row = i < kept_count_ ? kept_[i] : row_count_ + i - kept_count_;
                outward |= entries + arrivals(row)[slot] < L::load(ceilings(row) + c);
                inward |= entries + L::load(arrivals(row) + c) < ceilings(row)[slot];
            }
            return outward & inward;
        }));
    }

    const Schedule* schedule_;
    FrontierDistances<T, kChunks> frontier_;
    T first_floor_, floor_ = 0;
    std::vector<T> blank_, rows_, best_between_;
    std::vector<Debt> debts_;
    std::vector<int> owes_ahead_, in_debt_, kept_, ranks_, farther_, farther_counts_;
    int row_count_ = 0, kept_count_ = 0, first_column_ = 0, ahead_count_ = 0;
    KeyWriter<T> writer_;
    const T* state_ = nullptr;
};

}  // namespace

ChosenRule many_terminal_rule(const Schedule& schedule, Length limit, Length floor, Control& control) {
    const int largest_number = std::max(schedule.slot_count, schedule.terminal_count);
    return with_narrowest_type(limit, largest_number, [&]<class T>(T) -> ChosenRule {
        const double chunks = double(Lanes<T>::padded(schedule.slot_count)) / Lanes<T>::kCount;
        if constexpr (sizeof(T) == 1) {
            if (chunks == 1)
                return {run_with_risks(schedule, ManyTerminals<T, 1>(schedule, limit, floor, control)), 500, 100};
        }
        return {run_with_risks(schedule, ManyTerminals<T, 0>(schedule, limit, floor, control)), 500 * chunks, 100};
    });
}

}  // namespace netrel

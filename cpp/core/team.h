// Threads that stay ready between short parallel phases.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>

#include "core/control.h"

namespace netrel {

// A level of the sweep can take less time than waking a thread, so a thread looks for a while before it sleeps.
// A virtual machine may even wake it on a core that is busy, which undoes the gain of a second thread.
template <class Ready>
void spin_until(Ready ready) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(20);
    while (!ready() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

class Team {
  public:
    explicit Team(Control& control) : control_(control) {}

    ~Team() {
        {
            std::lock_guard lock(mutex_);
            closing_ = true;
            ++phase_;
        }
        phase_opened_.notify_all();
        for (auto& thread : threads_) thread.join();
    }

    // The most members that a phase can have. Threads start when first needed.
    int size() const { return control_.threads(); }

    // Calls job(index, member) for each index below count, in any order. `member` is below size(), and no two calls
    // that run at once share one. The caller works too, and rethrows the first exception.
    void for_each(size_t count, const std::function<void(size_t, int)>& job) {
        if (count <= 1 || size() == 1) {
            for (size_t index = 0; index < count; ++index) job(index, 0);
            return;
        }
        hire(std::min<size_t>(count, size()) - 1);
        {
            std::lock_guard lock(mutex_);
            job_ = &job;
            count_ = count;
            next_ = 0;
            ++phase_;
        }
        phase_opened_.notify_all();
        work(0);
        spin_until([&] { return working_ == 0; });
        std::unique_lock lock(mutex_);
        while (!phase_left_.wait_for(lock, std::chrono::milliseconds(50), [&] { return working_ == 0; })) {
            lock.unlock();
            try {
                control_.check_interrupt();
            } catch (...) {
                fail();
            }
            lock.lock();
        }
        job_ = nullptr;
        control_.set_cancelled(false);
        if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    }

  private:
    void hire(size_t wanted) {
        try {
            while (threads_.size() < wanted) threads_.emplace_back(&Team::serve, this, int(threads_.size()) + 1);
        } catch (const std::system_error&) {
            // The process may have no room for more threads; those we have do the work.
        }
    }

    void serve(int member) {
        // A thread's first use of the exception machinery allocates, and would abort if memory had run out by then.
        [[maybe_unused]] volatile int pending = std::uncaught_exceptions();
        for (size_t seen = 0;;) {
            spin_until([&] { return phase_ != seen; });
            std::unique_lock lock(mutex_);
            phase_opened_.wait(lock, [&] { return phase_ != seen; });
            if (closing_) return;
            seen = phase_;
            if (!job_) continue;
            ++working_;
            lock.unlock();
            work(member);
            lock.lock();
            --working_;
            phase_left_.notify_one();
        }
    }

    void work(int member) {
        try {
            for (size_t index = next_++; index < count_; index = next_++) (*job_)(index, member);
        } catch (...) {
            fail();
        }
    }

    void fail() {
        std::lock_guard lock(mutex_);
        if (!failure_) failure_ = std::current_exception();
        next_ = count_;
        control_.set_cancelled(true);
    }

    Control& control_;
    std::vector<std::thread> threads_;
    std::mutex mutex_;
    std::condition_variable phase_opened_, phase_left_;
    const std::function<void(size_t, int)>* job_ = nullptr;
    size_t count_ = 0;
    std::exception_ptr failure_;
    bool closing_ = false;
    std::atomic<size_t> phase_ = 0, next_ = 0;
    std::atomic<int> working_ = 0;
};

}  // namespace netrel

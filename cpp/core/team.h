// Threads that stay ready between short parallel phases.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "core/control.h"

namespace netrel {

class Team {
  public:
    explicit Team(Control& control) : control_(control) {}
    ~Team();

    // The most members that a phase can have. Threads start when first needed.
    int size() const { return control_.threads(); }

    // Calls job(index, member) for each index below count, in any order. `member` is below size(), and no two calls
    // that run at once share one. The caller works too, and rethrows the first exception.
    void for_each(size_t count, const std::function<void(size_t, int)>& job);

  private:
    void hire(size_t wanted);
    void serve(int member);
    void work(int member);
    void fail();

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

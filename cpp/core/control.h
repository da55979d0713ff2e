// The limits of one native call: time, memory and threads, and the way back to Python for Ctrl-C and progress.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <thread>
#include <utility>

namespace netrel {

struct TimeUp : std::runtime_error {
    TimeUp() : std::runtime_error("the time limit was reached") {}
};

struct MemoryFull : std::runtime_error {
    MemoryFull() : std::runtime_error("the memory limit was reached") {}
};

// A method took more steps than its caller allowed it.
struct WorkLimitExceeded : std::exception {};

// Thrown in a worker once another thread has failed. The first failure is the one that is reported.
struct Cancelled {};

class Control {
  public:
    // `poll` gets the share of the work that is done, and throws to stop the work.
    Control(double seconds, size_t memory, int threads, std::function<void(double)> poll)
        : deadline_(now() + seconds), memory_(memory), threads_(threads), poll_(std::move(poll)) {}

    int threads() const { return threads_; }
    size_t memory() const { return memory_; }
    bool expired() const { return now() > deadline_; }

    void set_progress(double done) { done_.store(done, std::memory_order_relaxed); }
    void set_cancelled(bool cancelled) { cancelled_.store(cancelled, std::memory_order_relaxed); }

    // Every loop, on any thread, calls one of these at least every few tens of milliseconds.
    void check() {
        check_interrupt();
        if (expired()) throw TimeUp();
    }

    void check_interrupt() {
        if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
        if (std::this_thread::get_id() != caller_ || now() < next_poll_) return;
        next_poll_ = now() + kPollSeconds;
        poll_(std::clamp(done_.load(std::memory_order_relaxed), 0.0, 1.0));
    }

    // Large allocations are claimed before they are made, so that the limit stops us and the kernel does not.
    void claim(size_t bytes) {
        if (used_.fetch_add(bytes, std::memory_order_relaxed) + bytes <= memory_) return;
        release(bytes);
        throw MemoryFull();
    }

    void release(size_t bytes) { used_.fetch_sub(bytes, std::memory_order_relaxed); }

  private:
    static constexpr double kPollSeconds = 0.1;

    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }

    const double deadline_;
    const size_t memory_;
    const int threads_;
    const std::function<void(double)> poll_;
    const std::thread::id caller_ = std::this_thread::get_id();
    double next_poll_ = now() + kPollSeconds;
    std::atomic<double> done_ = 0;
    std::atomic<size_t> used_ = 0;
    std::atomic<bool> cancelled_ = false;
};

// Work is counted in steps and not in seconds, so that a limit on it buys the same answer on every machine.
// A step is about the work of following one link.
class Meter {
  public:
    explicit Meter(Control& control) : control_(control) {}

    uint64_t steps() const { return steps_; }

    void add(uint64_t steps) {
        steps_ += steps;
        if (steps_ < next_check_) return;
        next_check_ = steps_ + kStepsBetweenChecks;
        control_.check();
    }

  private:
    static constexpr uint64_t kStepsBetweenChecks = 200'000;

    Control& control_;
    uint64_t steps_ = 0, next_check_ = 0;
};

// Memory that counts against the limit for as long as its owner lives.
class Claim {
  public:
    explicit Claim(Control& control, size_t bytes = 0) : control_(control) { add(bytes); }
    Claim(const Claim&) = delete;
    ~Claim() { control_.release(bytes_); }

    void add(size_t bytes) {
        control_.claim(bytes);
        bytes_ += bytes;
    }

  private:
    Control& control_;
    size_t bytes_ = 0;
};

// An array whose elements start without a value.
template <class T>
class Scratch {
  public:
    Scratch(size_t size, Control& control) : claim_(control, size * sizeof(T)), elements_(new T[size]) {}

    T* data() const { return elements_.get(); }

  private:
    Claim claim_;
    std::unique_ptr<T[]> elements_;
};

}  // namespace netrel

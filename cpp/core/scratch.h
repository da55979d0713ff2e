// Memory that counts against the limit for as long as its owner lives.
#pragma once

#include <memory>

#include "core/control.h"

namespace netrel {

class Claim {
  public:
    Claim(Control& control, size_t bytes) : control_(control), bytes_(bytes) { control.claim(bytes); }
    Claim(const Claim&) = delete;
    ~Claim() { control_.release(bytes_); }

  private:
    Control& control_;
    size_t bytes_;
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

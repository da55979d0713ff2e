// An array that counts against the memory limit for as long as it lives. Its elements start without a value.
#pragma once

#include <memory>

#include "core/control.h"

namespace netrel::evaluation {

template <class T>
class Scratch {
  public:
    Scratch(size_t size, Control& control) : bytes_(size * sizeof(T)), control_(control) {
        control.claim(bytes_);
        elements_.reset(new T[size]);
    }
    ~Scratch() { control_.release(bytes_); }

    T* data() const { return elements_.get(); }

  private:
    size_t bytes_;
    Control& control_;
    std::unique_ptr<T[]> elements_;
};

}  // namespace netrel::evaluation

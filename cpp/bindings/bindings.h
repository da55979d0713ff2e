// Each file here defines one submodule of netrel._native, with `const Submodule name("name", bind);`.
#pragma once

#include <nanobind/nanobind.h>

#include <vector>

namespace nb = nanobind;

namespace netrel {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

struct Submodule {
    Submodule(const char* submodule_name, void (*binder)(nb::module_&)) : name(submodule_name), bind(binder) {
        all().push_back(this);
    }

    static std::vector<const Submodule*>& all() {
        static std::vector<const Submodule*> submodules;
        return submodules;
    }

    const char* name;
    void (*bind)(nb::module_&);
};

}  // namespace netrel

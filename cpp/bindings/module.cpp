#include "bindings/bindings.h"

NB_MODULE(_native, module) {
    // Objects that a traceback or a daemon thread still holds at exit are no leak.
    nb::set_leak_warnings(false);
    for (const auto& [name, bind] : netrel::submodules()) {
        nb::module_ child = module.def_submodule(name);
        bind(child);
    }
}

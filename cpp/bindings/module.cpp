#include "bindings/bindings.h"

NB_MODULE(_native, module) {
    // Objects that a traceback or a daemon thread still holds at exit are no leak.
    nb::set_leak_warnings(false);
    for (const netrel::Submodule* submodule : netrel::Submodule::all()) {
        nb::module_ child = module.def_submodule(submodule->name);
        submodule->bind(child);
    }
}

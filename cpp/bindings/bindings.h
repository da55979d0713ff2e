// The files here define the submodules of netrel._native, each with NETREL_SUBMODULE.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "core/problem.h"

namespace nb = nanobind;

// In Python a probability is a pair.
template <>
struct nb::detail::type_caster<netrel::Probability> {
    NB_TYPE_CASTER(netrel::Probability, const_name("tuple[float, float]"))

    bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
        std::pair<double, double> pair;
        if (!try_cast(source, pair)) return false;
        value = {pair.first, pair.second};
        return true;
    }

    static handle from_cpp(netrel::Probability chance, rv_policy, cleanup_list*) noexcept {
        return Py_BuildValue("dd", chance.p, chance.q);
    }
};

namespace netrel {

using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

inline auto& submodules() {
    static std::vector<std::pair<const char*, void (*)(nb::module_&)>> all;
    return all;
}

// Binds a struct and up to 16 fields, for reading, under their own names. More members can be chained on.
#define NETREL_RECORD(Type, ...) nb::class_<Type>(module, #Type) NETREL_RESCAN(NETREL_FIELDS(Type, __VA_ARGS__))
// A macro cannot call itself, so each field leaves the rest to a later scan.
#define NETREL_FIELDS(Type, first, ...) \
    .def_ro(#first, &Type::first) __VA_OPT__(NETREL_REST NETREL_CALL(Type, __VA_ARGS__))
#define NETREL_REST() NETREL_FIELDS
#define NETREL_CALL ()
#define NETREL_RESCAN(...) NETREL_SCAN4(NETREL_SCAN4(NETREL_SCAN4(NETREL_SCAN4(__VA_ARGS__))))
#define NETREL_SCAN4(...) NETREL_SCAN(NETREL_SCAN(NETREL_SCAN(NETREL_SCAN(__VA_ARGS__))))
#define NETREL_SCAN(...) __VA_ARGS__

#define NETREL_SUBMODULE(name)                                                                          \
    void bind_##name(nb::module_&);                                                                     \
    [[maybe_unused]] const bool name##_is_listed = submodules().emplace_back(#name, bind_##name).first; \
    void bind_##name(nb::module_& module)

}  // namespace netrel

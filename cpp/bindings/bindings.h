// The files here define the submodules of netrel._native, each with NETREL_SUBMODULE.
// `make stubs` writes their types for mypy, so a Python object is taken or given as an nb::typed.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <bit>

#include "core/control.h"
#include "core/problem.h"

namespace nb = nanobind;

namespace nanobind::detail {

// A struct of doubles alone is a tuple in Python, if its type_caster derives from this.
template <class Struct>
struct tuple_of_doubles {
    using Fields = std::array<double, sizeof(Struct) / sizeof(double)>;
    using Caster = make_caster<decltype(std::tuple_cat(Fields()))>;
    NB_TYPE_CASTER(Struct, Caster::Name)

    bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
        Fields fields;
        if (!try_cast(source, fields)) return false;
        value = std::bit_cast<Struct>(fields);
        return true;
    }

    static handle from_cpp(const Struct& source, rv_policy policy, cleanup_list* cleanup) noexcept {
        return Caster::from_cpp(std::tuple_cat(std::bit_cast<Fields>(source)), policy, cleanup);
    }
};

template <>
struct type_caster<netrel::Probability> : tuple_of_doubles<netrel::Probability> {};

}  // namespace nanobind::detail

namespace netrel {

using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class... Constraints>
using Array = nb::ndarray<Constraints..., nb::c_contig, nb::device::cpu>;

// The function's first argument was made under another control, and still takes up memory.
template <class Result, class First, class... Arguments>
auto claiming_first(Result (*function)(const First&, Arguments...)) {
    return [function](const First& first, Arguments... arguments) {
        const Claim claim(std::get<Control&>(std::tie(arguments...)), first.bytes());
        return function(first, arguments...);
    };
}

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

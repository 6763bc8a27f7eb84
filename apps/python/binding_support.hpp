#pragma once
// The GIL and NumPy's arrays, for the bindings of both World and Worlds.

#include <cxxabi.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include <chrono>
#include <decant/decant.hpp>
#include <utility>

namespace nb = nanobind;

namespace decant {

using FilePath = std::filesystem::path;
using Strings = std::vector<std::string>;

template <class Number, int Width = 3>
using Rows = nb::ndarray<const Number, nb::shape<-1, Width>, nb::c_contig, nb::device::cpu>;

/// At exit, Python ends a daemon thread that waits for the GIL by unwinding it, which would abort the process. Such a
/// thread sleeps here instead, as it does by itself from Python 3.14.
template <class Work>
auto or_sleep_at_exit(const Work& work) {
    try {
        return work();
    } catch (const abi::__forced_unwind&) {
        while (true) pause();
    }
}

class WithoutGil {
public:
    WithoutGil() = default;
    WithoutGil(const WithoutGil&) = delete;
    WithoutGil& operator=(const WithoutGil&) = delete;
    ~WithoutGil() { take_gil(); }

    /// Python code may give up the GIL and wait for it again. If `work` throws, the GIL stays taken.
    template <class Work>
    auto run_python(const Work& work) {
        take_gil();
        const auto result = or_sleep_at_exit(work);
        thread_ = PyEval_SaveThread();
        return result;
    }

private:
    void take_gil() {
        if (thread_ == nullptr) return;
        or_sleep_at_exit([this] { PyEval_RestoreThread(std::exchange(thread_, nullptr)); });
    }

    PyThreadState* thread_ = PyEval_SaveThread();
};

template <class Work>
auto without_gil(const Work& work) {
    const WithoutGil released;
    return work();
}

/// A NumPy array that owns the vector's memory.
template <class Number, class Item>
nb::object array_of(std::vector<Item> items, std::initializer_list<size_t> shape) {
    items.reserve(1);  // NumPy takes no null pointer, even for an empty array
    auto* owned = new std::vector<Item>(std::move(items));
    const nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<std::vector<Item>*>(vector); });
    return nb::cast(nb::ndarray<nb::numpy, Number>(owned->data(), shape, owner));
}

template <class Number>
nb::object array_of(std::vector<Number> items) {
    const size_t count = items.size();
    return array_of<Number, Number>(std::move(items), {count});
}

template <class Number, size_t Width>
nb::object array_of_rows(std::vector<std::array<Number, Width>> rows) {
    const size_t count = rows.size();
    return array_of<Number>(std::move(rows), {count, Width});
}

template <class Number, size_t Width = 3>
std::vector<std::array<Number, Width>> rows_of(const Number* numbers, size_t count) {
    const auto* rows = reinterpret_cast<const std::array<Number, Width>*>(numbers);
    return {rows, rows + count};
}

/// Takes the GIL now and then, to run the handlers of signals and to ask `is_cancelled`.
template <class Simulated, class Seconds>
bool advance(Simulated& world, const Seconds& seconds, const nb::callable& is_cancelled) {
    using Clock = std::chrono::steady_clock;
    // Taking the GIL from a busy thread costs up to 5 ms.
    constexpr auto interval = std::chrono::milliseconds(50);
    Clock::time_point next_check = Clock::now() + interval;
    WithoutGil released;
    return world.advance_while(seconds, [&] {
        if (Clock::now() < next_check) return true;
        return released.run_python([&] {
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            next_check = Clock::now() + interval;
            return !nb::cast<bool>(is_cancelled());
        });
    });
}

inline nb::tuple tuple_of(const Statistics& statistics) {
    const auto [particles, emitted, drained, lost, steps, error, kinetic, potential, volume, mass] = statistics;
    return nb::make_tuple(particles, emitted, drained, lost, steps, error, kinetic, potential, volume, mass);
}

void bind_worlds(nb::module_& module);

}  // namespace decant

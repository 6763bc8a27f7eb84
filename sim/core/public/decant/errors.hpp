#pragma once
// The kinds of failure that a program may want to tell apart. Any other is a plain std::runtime_error.

#include <stdexcept>

#define DECANT_PUBLIC __attribute__((visibility("default")))

namespace decant {

/// A file, a name or a value that was given is wrong.
class DECANT_PUBLIC InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The simulation cannot go on, as when its state stops being finite.
class DECANT_PUBLIC SimulationError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// This machine or this build lacks what was asked for, such as OpenGL or CUDA.
class DECANT_PUBLIC UnavailableError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace decant

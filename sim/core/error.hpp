#pragma once

#include <stdexcept>

namespace decant {

/// The user's files or options are wrong. Every other failure is a plain std::runtime_error.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace decant

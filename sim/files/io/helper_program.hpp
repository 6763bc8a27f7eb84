#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace decant {

/// Looks in libexec/decant of the build or the installation that this code was loaded from.
std::optional<std::filesystem::path> find_helper(const std::string& name);

/// Runs a program to its end, and returns what it printed. It is safe in a process with threads, and leaves that
/// process's signals alone.
std::string output_of(const std::filesystem::path& program, const std::string& argument);

}  // namespace decant

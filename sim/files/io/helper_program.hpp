#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace decant {

/// Looks in libexec/decant of the build or the installation that this code was loaded from.
std::optional<std::filesystem::path> find_helper(const std::string& name);

/// Runs a program to its end, and returns what it printed. A bare name is sought in PATH. It is safe in a process with
/// threads, and leaves that process's signals alone. Throws std::system_error if the program does not start.
std::string output_of(const std::filesystem::path& program, const std::vector<std::string>& arguments);

}  // namespace decant

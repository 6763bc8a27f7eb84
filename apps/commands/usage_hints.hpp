#pragma once
// Common mistakes on the command line. One whose meaning is clear is corrected, and any other gets a hint.

#include <string>
#include <vector>

#include "apps/commands/options.hpp"

namespace CLI {
class App;
}

namespace decant {

/// Puts a command first. With none, it is `view`, or `run` if an option belongs to that. Throws InputError for what
/// looks like a mistyped command.
std::vector<std::string> with_command_first(const CLI::App& app, std::vector<std::string> words);

/// For words that failed to parse: which command has an option that this one lacks, or which option is like it.
std::string option_hint(const CLI::App& app, const std::vector<std::string>& words);

/// A model, terrain or environment in the scene's place is added to the default scene, as if dropped on the window.
void take_asset_as_obstacle(CommonOptions& common);

/// An --out that is named like a video or an animation is taken as one. Throws InputError if it is like another file.
void take_out_as_file(RunOptions& options);

}  // namespace decant

#include "apps/commands/usage_hints.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "sim/core/error.hpp"
#include "sim/core/suggest.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/text.hpp"
#include "sim/scene/placement.hpp"

namespace decant {
namespace {

using Words = std::vector<std::string>;

const CLI::App* command_named(const CLI::App& app, const std::string& name) {
    const auto found = app.get_subcommands([&](const CLI::App* command) { return command->get_name() == name; });
    return found.empty() ? nullptr : found[0];
}

std::string option_name(const std::string& word) { return word.substr(0, word.find('=')); }

const CLI::Option* option_of(const CLI::App& command, const std::string& word) {
    return word.starts_with("--") ? command.get_option_no_throw(option_name(word)) : nullptr;
}

/// The commands that have an option.
Words commands_with(const CLI::App& app, const std::string& word) {
    Words names;
    for (const CLI::App* command : app.get_subcommands([&](const CLI::App* each) { return option_of(*each, word); }))
        names.push_back(command->get_name());
    return names;
}

/// The hint for a word that is nearly one of `known`, or nothing.
std::string near_miss(const std::string& word, const Words& known) {
    const std::string hint = suggest(word, std::vector<std::string_view>(known.begin(), known.end()));
    return hint.starts_with("did you mean") ? hint : "";
}

void refuse_mistyped_command(const CLI::App& app, const Words& words) {
    std::error_code absent;
    const Words scenes = bundled_scene_names();
    if (words[0].find_first_of("-./") != std::string::npos || std::filesystem::exists(words[0], absent) ||
        std::ranges::count(scenes, words[0]) > 0)
        return;
    Words commands = {"help"};
    for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
    const bool has_operand = words.size() > 1 && !words[1].starts_with('-');
    if (has_operand || (near_miss(words[0], scenes).empty() && !near_miss(words[0], commands).empty())) {
        throw InputError(
            fmt::format("decant: unknown command {}; {}", excerpt(words[0]),
                        suggest(words[0], std::vector<std::string_view>(commands.begin(), commands.end()))));
    }
}

}  // namespace

Words with_command_first(const CLI::App& app, Words words) {
    if (words.empty()) return {"view"};
    if (words[0] == "help" && words.size() > 1 && command_named(app, words[1]) != nullptr) return {words[1], "--help"};
    std::error_code absent;
    if (is_listed(words[0], "help version") && !std::filesystem::is_regular_file(words[0], absent))
        return {"--" + words[0]};
    if (is_listed(words[0], "-h --help --version")) return words;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const bool may_be_value =
            word != words.begin() && word[-1].starts_with("--") && option_name(word[-1]) == word[-1];
        if (may_be_value || command_named(app, *word) == nullptr) continue;
        std::rotate(words.begin(), word, word + 1);
        return words;
    }
    refuse_mistyped_command(app, words);
    const auto is_for_run = [&](const std::string& word) {
        return option_of(*command_named(app, "view"), word) == nullptr &&
               option_of(*command_named(app, "run"), word) != nullptr;
    };
    words.insert(words.begin(), std::ranges::any_of(words, is_for_run) ? "run" : "view");
    return words;
}

std::string option_hint(const CLI::App& app, const Words& words) {
    const CLI::App* command = command_named(app, words[0]);
    for (const std::string& word : words) {
        if (command == nullptr || !word.starts_with('-') || word.size() < 2 || parse_number(word) ||
            option_of(*command, word) != nullptr)
            continue;
        if (const Words others = commands_with(app, word); !others.empty())
            return fmt::format("{} is an option of decant {}", option_name(word), fmt::join(others, " and decant "));
        Words own;
        for (const CLI::Option* option : command->get_options()) own.push_back(option->get_name());
        const std::string typed = is_listed(option_name(word), "-o --output") ? "--out" : option_name(word);
        if (const std::string hint = near_miss(typed, own); !hint.empty())
            return "For " + option_name(word) + ", " + hint;
    }
    return "";
}

void take_asset_as_obstacle(CommonOptions& common) {
    if (is_asset_file(common.scene)) common.obstacles.insert(common.obstacles.begin(), std::exchange(common.scene, ""));
}

void take_out_as_file(RunOptions& options) {
    const std::string ending = file_ending(options.out);
    std::error_code absent;
    if (ending.empty() || std::filesystem::is_directory(options.out, absent)) return;
    const auto refuse = [&](std::string_view remedy) {
        throw InputError(fmt::format("--out {0}: --out names a folder; {1}. For a folder of this name, write {0}/",
                                     options.out, remedy));
    };
    const auto take_as = [&](std::string& file, std::string_view option) {
        if (!file.empty()) refuse(fmt::format("{} already names the file", option));
        file = std::exchange(options.out, "");
    };
    if (is_listed(ending, ".mp4 .webm .gif")) return take_as(options.video, "--video");
    if (is_listed(ending, ".glb .usd .usda .usdc")) return take_as(options.animation, "--animation");
    if (is_listed(ending, ".mov .avi .mkv")) refuse("for a video, give --video with an .mp4, .webm or .gif file");
    if (is_listed(ending, ".gltf .abc .fbx .usdz")) refuse("for one file, give --animation with a .glb or .usd file");
    if (is_listed(ending, ".png .jpg .jpeg .exr")) refuse("--export image writes a picture into it for each frame");
    if (is_listed(ending, ".ply .obj .stl")) refuse("--export mesh writes a surface into it for each frame");
    if (is_listed(ending, ".vtk .vtu .bgeo .csv")) refuse("particles and stats.csv are written into it");
}

}  // namespace decant

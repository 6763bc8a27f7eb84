#include "apps/commands/options.hpp"

#include <fmt/format.h>

#include <sstream>

#include "render/output/image.hpp"
#include "sim/core/error.hpp"

namespace decant {

LoadedScene load_and_warn(const CommonOptions& common) {
    LoadedScene loaded = load_scene(common.scene_or_default(), common.overrides);
    for (const std::string& path : common.obstacles) add_obstacles(loaded, path);
    for (const std::string& warning : loaded.warnings) fmt::print(stderr, "{}\n", warning);
    return loaded;
}

void refuse_to_replace(const std::filesystem::path& file) {
    if (exists(file)) throw InputError(file.string() + ": the file exists; add --overwrite to replace it");
}

ivec2 parse_size(const std::string& text) {
    ivec2 size(0);
    char times = 0;
    std::istringstream words(text);
    words >> size.x >> times >> size.y;
    if (!words.eof() || words.fail() || std::tolower(times) != 'x' || std::min(size.x, size.y) < 1 ||
        std::max(size.x, size.y) > max_image_side) {
        throw InputError(
            fmt::format("--size {}: expected WIDTHxHEIGHT, each from 1 to {}, such as 1280x720", text, max_image_side));
    }
    return size;
}

}  // namespace decant

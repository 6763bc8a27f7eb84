#include "apps/commands/batch/film_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>
#include <utility>

namespace decant {
namespace {

namespace fs = std::filesystem;

std::string part_name(long first, long end) { return fmt::format("{:05}-{:05}.part", first, end); }

}  // namespace

FilmParts::FilmParts(fs::path folder, long next_frame) : folder_(std::move(folder)), next_frame_(next_frame) {
    std::map<long, Part> by_end;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
        const std::string name = entry.path().filename();
        Part part{entry.path(), 0, 0};
        std::from_chars(name.data(), &name[name.size()], part.first);
        std::from_chars(&name[name.find('-') + 1], &name[name.size()], part.end);
        if (name == part_name(part.first, part.end) && part.first < part.end) by_end[part.end] = part;
    }
    for (auto part = by_end.find(next_frame); part != by_end.end(); part = by_end.find(part->second.first))
        parts_.push_back(part->second);
    std::ranges::reverse(parts_);
}

fs::path FilmParts::next_file() {
    if (!std::exchange(is_prepared_, true)) {
        create_directories(folder_);
        std::set<fs::path> stale(fs::directory_iterator(folder_), {});
        for (const Part& part : parts_) stale.erase(part.file);
        for (const fs::path& file : stale) remove(file);
    }
    return folder_ / "next";
}

void FilmParts::keep_next(long frames) {
    const long first = std::exchange(next_frame_, next_frame_ + frames);
    const fs::path file = folder_ / part_name(first, next_frame_);
    rename(next_file(), file);
    parts_.push_back({file, first, next_frame_});
}

}  // namespace decant

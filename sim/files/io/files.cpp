#include "sim/files/io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <random>

#include "sim/core/error.hpp"

namespace decant {
namespace {

constexpr std::string_view partial_prefix = ".partial-";

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

}  // namespace

std::string read_file(const std::filesystem::path& path, size_t max_bytes) {
    const auto fail = [&](std::string_view cause) { throw InputError(fmt::format("{}: {}", path.string(), cause)); };
    const std::string too_large = fmt::format("the file is over the limit of {} MiB for its kind", max_bytes >> 20U);
    std::error_code no_size;  // as for a pipe
    if (std::filesystem::file_size(path, no_size) > max_bytes && !no_size) fail(too_large);
    const File file(std::fopen(path.c_str(), "rb"));
    if (!file) fail(std::strerror(errno));
    std::string bytes;
    std::array<char, 1 << 16> piece{};
    while (const size_t count = std::fread(piece.data(), 1, piece.size(), file.get())) {
        if (bytes.append(piece.data(), count).size() > max_bytes) fail(too_large);
    }
    if (std::ferror(file.get()) != 0) fail(std::strerror(errno));
    return bytes;
}

std::filesystem::path partial_path(const std::filesystem::path& path) {
    // Jobs on several machines may write the same file, and so may the forks of one process.
    static const unsigned machine = std::random_device()();
    const unsigned writer = machine + getpid();
    return path.parent_path() / fmt::format("{}{:x}-{}", partial_prefix, writer, path.filename().string());
}

void remove_partial_files(const std::filesystem::path& folder) {
    std::error_code ignored;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(folder, ignored)) {
        if (entry.path().filename().string().starts_with(partial_prefix)) remove(entry.path(), ignored);
    }
}

void write_file(const std::filesystem::path& path, std::string_view bytes, Durability survives) {
    const std::filesystem::path partial = partial_path(path);
    File file(std::fopen(partial.c_str(), "wb"));
    const bool written = file && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
                         std::fflush(file.get()) == 0 &&
                         (survives == Durability::process || fsync(fileno(file.get())) == 0) &&
                         std::fclose(file.release()) == 0 && std::rename(partial.c_str(), path.c_str()) == 0;
    if (written) return;
    const std::string cause = std::strerror(errno);
    std::remove(partial.c_str());
    throw std::runtime_error(fmt::format("{}: cannot write: {}", path.string(), cause));
}

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
      is_held_(flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {}

FolderLock::~FolderLock() { close(descriptor_); }

std::string file_stamp(const std::filesystem::path& path) {
    std::error_code absent;
    const auto time = std::filesystem::last_write_time(path, absent).time_since_epoch().count();
    return absent ? "" : fmt::format("{} {}", time, std::filesystem::file_size(path, absent));
}

std::filesystem::path unused_path(const std::filesystem::path& path) {
    std::filesystem::path unused = path;
    for (int number = 2; std::filesystem::exists(unused); ++number) {
        unused.replace_filename(fmt::format("{}-{}{}", path.stem().string(), number, path.extension().string()));
    }
    return unused;
}

std::filesystem::path cache_folder() {
    const char* chosen = std::getenv("XDG_CACHE_HOME");
    if (chosen != nullptr && *chosen == '/') return std::filesystem::path(chosen) / "decant";
    const char* home = std::getenv("HOME");
    if (home == nullptr) throw std::runtime_error("there is no folder for a cache; set HOME or XDG_CACHE_HOME");
    return std::filesystem::path(home) / ".cache" / "decant";
}

std::string file_ending(const std::filesystem::path& path) {
    std::string ending = path.extension();
    std::ranges::transform(ending, ending.begin(), [](unsigned char letter) { return std::tolower(letter); });
    return ending;
}

}  // namespace decant

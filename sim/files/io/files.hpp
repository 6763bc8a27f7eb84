#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace decant {

/// The prefix of a file that is built into the program.
inline constexpr std::string_view bundled_prefix = "bundled:";

/// The whole file. Throws InputError, naming it, if it cannot be read or is over `max_bytes`.
std::string read_file(const std::filesystem::path& path, size_t max_bytes);

enum class Durability { process, power_loss };

/// Writes a hidden file beside `path` and renames it, so that `path` is always whole.
void write_file(const std::filesystem::path& path, std::string_view bytes, Durability survives = Durability::process);

/// The temporary file in which `path` is written. It has the same extension.
std::filesystem::path partial_path(const std::filesystem::path& path);

/// Removes the temporary files of writers that were killed.
void remove_partial_files(const std::filesystem::path& folder);

/// Claims a folder against other processes, until it is destroyed or its process ends.
class FolderLock {
public:
    explicit FolderLock(const std::filesystem::path& folder);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

    /// False only if another process has the folder. A file system without locks cannot tell.
    [[nodiscard]] bool is_held() const { return is_held_; }

private:
    int descriptor_;
    bool is_held_;
};

/// Changes whenever the file is written. It is empty if there is no file.
std::string file_stamp(const std::filesystem::path& path);

/// `path`, or if that exists, the same with the first free number before its extension.
std::filesystem::path unused_path(const std::filesystem::path& path);

/// Where this user's files that can be made again are kept. It need not exist yet.
std::filesystem::path cache_folder();

/// The extension in lower case, such as ".ply".
std::string file_ending(const std::filesystem::path& path);

}  // namespace decant

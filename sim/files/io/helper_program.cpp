#include "sim/files/io/helper_program.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

namespace decant {
namespace {

namespace fs = std::filesystem;

/// The shared library or the program that holds this code.
fs::path find_own_file() {
    Dl_info symbol{};
    link_map* module = nullptr;
    dladdr1(reinterpret_cast<void*>(&find_own_file), &symbol, reinterpret_cast<void**>(&module), RTLD_DL_LINKMAP);
    std::error_code ignored;
    return fs::canonical(module != nullptr && module->l_name[0] != 0 ? module->l_name : "/proc/self/exe", ignored);
}

// It is found at the start, since a library's name may be relative to a working folder that changes.
const fs::path own_file = find_own_file();

std::optional<uid_t> owner_of(const fs::path& path) {
    struct stat status {};
    return stat(path.c_str(), &status) == 0 ? std::optional(status.st_uid) : std::nullopt;
}

}  // namespace

std::optional<fs::path> find_helper(const std::string& name) {
    constexpr int max_depth = 2;  // of lib/x86_64-linux-gnu below its prefix
    fs::path folder = own_file.parent_path();
    for (int depth = 0; depth <= max_depth && !folder.empty(); ++depth, folder = folder.parent_path()) {
        fs::path helper = folder / "libexec" / "decant" / name;
        // Another user must not be able to plant one in a shared folder above ours.
        if (access(helper.c_str(), X_OK) == 0 && owner_of(helper) == owner_of(own_file)) return helper;
    }
    return std::nullopt;
}

std::string output_of(const fs::path& program, const std::vector<std::string>& arguments) {
    const auto failure = [&](int error) {
        return std::system_error(error, std::generic_category(), "cannot start " + program.string());
    };
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw failure(errno);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    // In a group of its own it gets no Ctrl-C, which would look like a crash.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    std::vector<char*> words = {const_cast<char*>(program.c_str())};
    for (const std::string& argument : arguments) words.push_back(const_cast<char*>(argument.c_str()));
    words.push_back(nullptr);
    pid_t child = 0;
    const int error = posix_spawnp(&child, words[0], &actions, &attributes, words.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    std::string output;
    std::array<char, 1 << 16> piece{};
    for (ssize_t count = 1; error == 0 && (count > 0 || (count < 0 && errno == EINTR));) {
        count = read(ends[0], piece.data(), piece.size());
        output.append(piece.data(), std::max<ssize_t>(count, 0));
    }
    close(ends[0]);
    if (error != 0) throw failure(error);
    // A host that ignores SIGCHLD gets no status, so none is used but the loader's.
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    constexpr int missing_library_status = 127;
    if (WIFEXITED(status) && WEXITSTATUS(status) == missing_library_status) throw failure(ELIBACC);
    return output;
}

}  // namespace decant

#include "render/output/ffmpeg.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <utility>

#include "sim/files/io/files.hpp"

namespace decant {

Ffmpeg::Ffmpeg(std::vector<std::string> options, std::filesystem::path output)
    : output_(std::move(output)), partial_(absolute(partial_path(output_))) {
    create_directories(partial_.parent_path());
    // Without -xerror, it reports success although the disk had no room for the file's end.
    options.insert(options.begin(), {"ffmpeg", "-loglevel", "error", "-xerror", "-y"});
    options.push_back(partial_);
    std::vector<char*> arguments(options.size() + 1);
    for (size_t k = 0; k < options.size(); ++k) arguments[k] = options[k].data();
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        throw std::system_error(errno, std::generic_category(), "no pipe to ffmpeg");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    // In its own process group, ffmpeg does not get Ctrl-C, and finishes the frames that it has.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int error = posix_spawnp(&process_, arguments[0], &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    if (error != 0) {
        close(ends[1]);
        throw std::system_error(error, std::generic_category(),
                                "video needs ffmpeg; install it, or use --export image");
    }
    pipe_ = ends[1];
}

Ffmpeg::~Ffmpeg() {
    if (pipe_ >= 0) wait(access(output_.c_str(), F_OK) != 0);
}

void Ffmpeg::write_input(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(pipe_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR)
            throw std::runtime_error(output_.string() + ": ffmpeg stopped taking frames");
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

void Ffmpeg::finish() {
    if (!wait(true)) throw std::runtime_error(output_.string() + ": ffmpeg could not write the video");
}

bool Ffmpeg::wait(bool may_replace) noexcept {
    close(std::exchange(pipe_, -1));
    int status = 1;
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) continue;
    if (status == 0 && may_replace && std::rename(partial_.c_str(), output_.c_str()) == 0) return true;
    unlink(partial_.c_str());
    return false;
}

}  // namespace decant

#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace decant {

/// One run of ffmpeg, whose output gets its name only once it is whole.
class Ffmpeg {
public:
    /// `options` are all those between the program's name and the output's.
    Ffmpeg(std::vector<std::string> options, std::filesystem::path output);
    /// Keeps what was written, unless that would replace an earlier file.
    ~Ffmpeg();
    Ffmpeg(const Ffmpeg&) = delete;
    Ffmpeg& operator=(const Ffmpeg&) = delete;

    void write_input(std::string_view bytes);
    void finish();

private:
    /// Ends the input and waits. Returns whether the output is in place.
    bool wait(bool may_replace) noexcept;

    std::filesystem::path output_;
    std::filesystem::path partial_;
    pid_t process_ = -1;
    int pipe_ = -1;
};

}  // namespace decant

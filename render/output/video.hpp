#pragma once

#include <sys/types.h>

#include "render/output/image.hpp"

namespace decant {

/// Pipes frames to ffmpeg. The file appears under its name only once it is whole.
class VideoWriter {
public:
    /// Throws InputError unless the path ends in .mp4, .webm or .gif.
    VideoWriter(std::filesystem::path path, ivec2 size, double fps);
    /// Keeps the frames so far, even if finish() was never reached.
    ~VideoWriter();
    VideoWriter(const VideoWriter&) = delete;
    VideoWriter& operator=(const VideoWriter&) = delete;

    void add(const Image& image);
    void finish();

private:
    void start();
    /// Waits for the encoder, and says whether the file is in place.
    bool close_encoder() noexcept;

    std::filesystem::path path_;
    std::vector<std::string> command_;
    pid_t encoder_ = -1;
    int pipe_ = -1;
};

}  // namespace decant

#pragma once

#include <optional>
#include <span>

#include "render/output/ffmpeg.hpp"
#include "render/output/image.hpp"

namespace decant {

/// Some frames of a video, in a file of their own.
struct VideoPart {
    std::filesystem::path file;
    long frames;
};

/// Pipes frames to ffmpeg. The file appears under its name only once it is whole. If finish() is never reached, it
/// keeps the frames so far, unless they would replace an earlier file.
class VideoWriter {
public:
    /// Throws InputError unless the path ends in .mp4, .webm or .gif.
    VideoWriter(std::filesystem::path path, ivec2 size, double fps);

    /// The same for a part of the video `whole`.
    VideoWriter(std::filesystem::path part, const std::filesystem::path& whole, ivec2 size, double fps);

    void add(const Image& image);
    void finish();

private:
    std::filesystem::path path_;
    std::vector<std::string> options_;
    std::optional<Ffmpeg> encoder_;
};

/// Makes one video of parts that lie in one folder, with no further loss.
void join_video(std::span<const VideoPart> parts, const std::filesystem::path& whole, double fps);

}  // namespace decant

#include "apps/window/capture.hpp"

#include "render/raster/gl/objects.hpp"
#include "sim/files/io/files.hpp"

namespace decant {

void Capture::start_video(ivec2 size) {
    video_path_ = unused_path(std::filesystem::absolute("decant.mp4"));
    video_.emplace(video_path_, size, fps);
    size_ = size;
    frames_ = 0;
    last_time_ = next_time_ = 0;
}

std::filesystem::path Capture::finish_video() {
    try {
        if (frames_ == 0) throw std::runtime_error("the video ended before its first frame");
        video_->finish();
    } catch (...) {
        video_.reset();
        throw;
    }
    video_.reset();
    return video_path_;
}

bool Capture::plan(const Snapshot& snapshot, float speed) {
    wants_frame_ = video_ && (snapshot.time >= next_time_ || snapshot.time < last_time_);
    if (wants_frame_) {
        last_time_ = snapshot.time;
        next_time_ = snapshot.time + speed / fps * (1 - frame_epsilon);
    }
    return wants_frame_ || wants_screenshot_;
}

std::optional<std::filesystem::path> Capture::save(ivec2 size) {
    if (!wants_frame_ && !wants_screenshot_) return std::nullopt;
    const Image image = gl::read_pixels(0, size);
    try {
        if (wants_frame_) video_->add(image);
    } catch (...) {
        video_.reset();
        throw;
    }
    frames_ += wants_frame_ ? 1 : 0;
    if (!std::exchange(wants_screenshot_, false)) return std::nullopt;
    const std::filesystem::path path = unused_path(std::filesystem::absolute("decant.png"));
    write_png(path, image);
    return path;
}

}  // namespace decant

#include "apps/commands/batch/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

namespace decant {

Progress::~Progress() {
    if (line_is_open_) std::fputs("\r\033[K", stderr);
}

void Progress::show(long frame, double done) {
    const bool is_terminal = isatty(STDERR_FILENO) != 0;
    const double seconds = stopwatch_.seconds();
    if (seconds - shown_at_seconds_ < (is_terminal ? 0.1 : 5)) return;
    shown_at_seconds_ = seconds;
    constexpr int bar_width = 30;
    // Frames. It keeps the estimate of the time left finite at the start.
    constexpr double min_done = 1e-3;
    const double fraction =
        (static_cast<double>(frame - first_) + std::max(done, min_done)) / static_cast<double>(last_ - first_ + 1);
    const long left = std::lround(seconds * (1 - fraction) / fraction);
    fmt::print(stderr, "{}[{:<{}}] {:3.0f}%  frame {} of {}  {}:{:02} left{}", is_terminal ? "\r" : "",
               std::string(static_cast<size_t>(fraction * bar_width), '#'), bar_width, 100 * fraction, frame, last_,
               left / 60, left % 60, is_terminal ? "\033[K" : "\n");
    line_is_open_ = is_terminal;
}

void ModelProgress::operator()(const std::string& file, double done) {
    if (done == 0) *this = {};
    const bool is_terminal = isatty(STDERR_FILENO) != 0;
    const bool has_shown = shown_at_seconds_ > 0;
    if (done == 1 && has_shown && is_terminal) std::fputs("\r\033[K", stderr);
    if (done == 1 || stopwatch_.seconds() - shown_at_seconds_ < (!has_shown ? 1 : (is_terminal ? 0.1 : 5))) return;
    shown_at_seconds_ = stopwatch_.seconds();
    fmt::print(stderr, "{}Preparing {} for collisions: {:.0f}%; the result is kept for later runs{}",
               is_terminal ? "\r" : "", std::filesystem::path(file).filename().string(), 100 * done,
               is_terminal ? "\033[K" : "\n");
}

}  // namespace decant

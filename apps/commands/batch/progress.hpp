#pragma once

#include <string>

#include "sim/compute/profile.hpp"

namespace decant {

/// A bar with the time left, on standard error. In a log it is a line every few seconds.
class Progress {
public:
    Progress(long first, long last) : first_(first), last_(last) {}
    ~Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    /// `done` is the fraction of this frame that is finished.
    void show(long frame, double done = 1);

private:
    long first_;
    long last_;
    Stopwatch stopwatch_;
    double shown_at_seconds_ = 0;
    bool line_is_open_ = false;
};

/// Says how far a model's distance field has come, once that has taken a second.
class ModelProgress {
public:
    void operator()(const std::string& file, double done);

private:
    Stopwatch stopwatch_;
    double shown_at_seconds_ = 0;
};

}  // namespace decant

#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// Volume, energy, force and time over the last few hundred frames.
class Plots {
public:
    void draw(Sandbox& sandbox, double drawing_seconds);

private:
    struct Series {
        std::string label;
        std::string_view unit;
        std::vector<float> values;
    };

    void add(const std::string& label, std::string_view unit, double value);
    void sample(const Sandbox& sandbox, double drawing_seconds);

    std::vector<Series> series_;
    size_t added_ = 0;  ///< series that have this frame's value
    double last_time_ = -1;
};

}  // namespace decant

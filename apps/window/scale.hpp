#pragma once

#include "apps/window/simulation_input.hpp"

namespace decant {

/// Weighs a body with all that is in it, wherever the body goes. One with no mass of its own counts as tared.
class Scale {
public:
    explicit Scale(size_t body) : body_(body) {}

    void update(const Snapshot& snapshot);

    [[nodiscard]] size_t body() const { return body_; }
    [[nodiscard]] double reading_kg() const { return reading_kg_; }

private:
    size_t body_;
    std::shared_ptr<const Scene> scene_;
    std::vector<double> masses_kg_;  ///< of that scene's bodies
    double time_ = 0;
    double reading_kg_ = 0;
};

}  // namespace decant

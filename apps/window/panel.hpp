#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// The controls and figures in the window's corner.
class Panel {
public:
    explicit Panel(std::string backend_name) : backend_name_(std::move(backend_name)) {}

    void draw(Sandbox& sandbox, const Snapshot& snapshot);

    /// Whether the event is meant for the panel, and not for the scene behind it.
    [[nodiscard]] bool takes(const Event& event) const;

private:
    void draw_builders(Sandbox& sandbox, const Snapshot& snapshot);

    struct BuilderFigures {
        double seconds = 0;
        size_t triangles = 0;
    };

    std::string backend_name_;
    std::array<BuilderFigures, surface_kind_names.size()> figures_;
    Box pixels_ = Box::empty();
};

}  // namespace decant

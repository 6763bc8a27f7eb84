#pragma once

#include "apps/window/panels/form.hpp"
#include "apps/window/sandbox.hpp"

namespace decant {

/// The controls at the window's right.
class SidePanel {
public:
    explicit SidePanel(Sandbox& sandbox) : sandbox_(sandbox) {}

    void draw();
    /// Whether all of it was shown, with no need to scroll.
    [[nodiscard]] bool fits() const { return fits_; }

private:
    [[nodiscard]] Form form() const;
    void draw_files();
    void draw_clock();
    void draw_tools();
    void draw_poured_liquid();
    void draw_liquid();
    void draw_waves();
    void draw_bodies();
    void draw_builders();
    void draw_world();

    struct BuilderStatistics {
        double seconds = 0;
        size_t triangles = 0;
    };

    Sandbox& sandbox_;
    std::array<BuilderStatistics, surface_kind_names.size()> statistics_;
    /// Forms edit this copy. It is committed when the widget is released, and kept for correction if it is invalid.
    Scene draft_;
    std::shared_ptr<const Scene> draft_source_;
    bool is_draft_changed_ = false;
    bool fits_ = true;
    std::optional<size_t> shown_body_;
};

}  // namespace decant

#include "apps/window/panels/plots.hpp"

#include <fmt/format.h>
#include <imgui.h>

#include "apps/window/panels/volume_unit.hpp"

namespace decant {

void Plots::add(const std::string& label, std::string_view unit, double value) {
    constexpr size_t max_values = 240;
    series_.resize(std::max(series_.size(), added_ + 1));
    Series& series = series_[added_++];
    if (series.label != label) series = {label, unit, {}};
    if (series.values.size() == max_values) series.values.erase(series.values.begin());
    series.values.push_back(static_cast<float>(value));
}

void Plots::sample(const Sandbox& sandbox, double drawing_seconds) {
    const Snapshot& snapshot = *sandbox.snapshot;
    const Scene& scene = *snapshot.scene;
    if (snapshot.time == last_time_ || !sandbox.is_synchronised()) return;
    if (snapshot.time < std::exchange(last_time_, snapshot.time)) series_.clear();
    added_ = 0;
    const size_t body = sandbox.selected.value_or(0);
    const bool has_body = body < scene.bodies.size();
    const std::string name = has_body && !scene.bodies[body].name.empty() ? scene.bodies[body].name : "the body";
    const bool is_of_body = has_body && holds_liquid(scene.bodies[body].shape);
    if (scene.waves) {
        const WaterField* water = snapshot.surfaces.empty() ? nullptr : snapshot.surfaces[0].surface.water.get();
        add("Water in the columns", "m³", water != nullptr ? water->volume_m3() : 0);
    } else {
        const double all_m3 = snapshot.particles * cubed<double>(scene.liquid.spacing);
        add(is_of_body ? "Liquid in " + name : "Liquid", volume_unit_of(scene).symbol,
            volume_unit_of(scene).per_m3 * (is_of_body ? snapshot.measured.volumes[body] : all_m3));
        add("Kinetic energy", "J", snapshot.measured.kinetic_energy);
        add("Potential energy", "J", snapshot.measured.potential_energy);
    }
    add("Force on " + name, "N", has_body ? length(snapshot.forces[body]) : 0);
    double solver_ms = 0;
    for (const auto& [stage, ms] : snapshot.stage_ms) solver_ms += ms;
    add("Solver, for 1/60 s", "ms", solver_ms);
    add("Surface", "ms", snapshot.surfaces.empty() ? 0 : 1e3 * snapshot.surfaces[0].seconds);
    add("Drawing", "ms", 1e3 * drawing_seconds);
    series_.resize(added_);
}

void Plots::draw(Sandbox& sandbox, double drawing_seconds) {
    constexpr size_t listed_stages = 5;
    if (!sandbox.shows_plots) return;
    sample(sandbox, drawing_seconds);
    const float em = ImGui::GetFontSize();
    ImGui::SetNextWindowPos({0.7F * em, 0.7F * em}, ImGuiCond_FirstUseEver);
    if (ImGui::Begin("Plots", &sandbox.shows_plots, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse)) {
        for (const Series& series : series_) {
            const auto [lowest, highest] = std::ranges::minmax(series.values);
            const std::string text = fmt::format("{}: {:.4g} {}", series.label, series.values.back(), series.unit);
            ImGui::PlotLines(("##" + series.label).c_str(), series.values.data(),
                             static_cast<int>(series.values.size()), 0, text.c_str(), std::min(lowest, 0.0F),
                             1.7F * std::max(highest, 0.0F) - 0.7F * std::min(lowest, 0.0F), {15 * em, 2.8F * em});
        }
        const auto& stages = sandbox.snapshot->stage_ms;
        for (const auto& [stage, ms] : std::span(stages).first(std::min(stages.size(), listed_stages))) {
            ImGui::TextDisabled("%s", std::string(stage).c_str());
            ImGui::SameLine(11 * em);
            ImGui::TextDisabled("%.2f ms", ms);
        }
    }
    ImGui::End();
}

}  // namespace decant

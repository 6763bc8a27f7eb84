#include "apps/window/panels/form.hpp"

#include <fmt/format.h>
#include <imgui_stdlib.h>

namespace decant {
namespace {

std::string label_of(const Parameter& parameter) {
    std::string label(parameter.key);
    std::ranges::replace(label, '_', ' ');
    return label;
}

void explain(const Parameter& parameter) {
    tooltip(parameter.unit.empty() ? std::string(parameter.help)
                                   : fmt::format("{}\nIn {}", parameter.help, parameter.unit));
}

double typical_size_of(std::string_view unit) {
    if (unit == "degrees") return 50;
    if (unit == "kg/m³") return 1000;
    return unit.starts_with("ml") ? 100 : 0.01;
}

}  // namespace

void tooltip(std::string_view text) {
    if (!ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) || ImGui::IsAnyItemActive()) return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(22 * ImGui::GetFontSize());
    ImGui::TextUnformatted(text.begin(), text.end());
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

bool Form::open(const Parameter& parameter) const {
    if (is_hidden(parameter)) return false;
    const bool is_open =
        ImGui::TreeNodeEx(label_of(parameter).c_str(),
                          parameter.key == "shape" || parameter.key == "ocean" ? ImGuiTreeNodeFlags_DefaultOpen : 0);
    explain(parameter);
    return is_open;
}

void Form::numbers(const Parameter& parameter, ImGuiDataType type, void* values, int count, double size) {
    const std::string label = label_of(parameter);
    const std::string unit = count > 1 ? "" : fmt::format(" {}", parameter.unit);
    const vec2 slider_range = parameter.slider_range;
    if (slider_range.y > slider_range.x) {
        const bool is_logarithmic = slider_range.x > 0 && slider_range.y > 20 * slider_range.x;
        const int digits = std::max(0, static_cast<int>(is_logarithmic ? 1.5F - std::log10(slider_range.x)
                                                                       : 3.5F - std::log10(slider_range.y)));
        note(ImGui::SliderScalar(label.c_str(), type, values, &slider_range.x, &slider_range.y,
                                 fmt::format("%.{}f{}", digits, unit).c_str(),
                                 is_logarithmic ? ImGuiSliderFlags_Logarithmic : 0));
    } else {
        // The drag speed scales with the value's magnitude.
        const double typical = typical_size_of(parameter.unit);
        const auto drag_speed = static_cast<float>(0.01 * std::max(std::isfinite(size) ? std::abs(size) : 0, typical));
        note(ImGui::DragScalarN(label.c_str(), type, values, count, drag_speed, nullptr, nullptr,
                                type == ImGuiDataType_S32 ? "%d" : ("%.4g" + unit).c_str()));
    }
    explain(parameter);
}

void Form::operator()(const Parameter& parameter, double& value) {
    constexpr std::string_view cubic_metres = "m³";
    if (!parameter.unit.starts_with(cubic_metres)) return numbers(parameter, ImGuiDataType_Double, &value, 1, value);
    const std::string unit = fmt::format("{}{}", volume_unit_.symbol, parameter.unit.substr(cubic_metres.size()));
    const double before = value * volume_unit_.per_m3;
    double shown = before;
    numbers({parameter.key, parameter.help, unit}, ImGuiDataType_Double, &shown, 1, shown);
    if (shown != before) value = shown / volume_unit_.per_m3;
}

void Form::operator()(const Parameter& parameter, vec3& value) {
    if (parameter.key != "color") return numbers(parameter, ImGuiDataType_Float, &value.x, 3, length(value));
    note(ImGui::ColorEdit3("color", &value.x, ImGuiColorEditFlags_NoInputs));
    explain(parameter);
}

void Form::operator()(const Parameter& parameter, bool& value) {
    note(ImGui::Checkbox(label_of(parameter).c_str(), &value));
    explain(parameter);
}

void Form::operator()(const Parameter& parameter, std::string& value) {
    const std::string_view key = parameter.key;
    if (key == "liquid" || key == "first" || key == "second" || key == "head") {
        std::vector<std::string_view> names(liquid_names_.begin(), liquid_names_.end());
        if (key == "head") names.emplace(names.begin());
        if (liquid_names_.size() > 1 && std::ranges::count(names, value) > 0) choice(parameter, value, names);
        has_chosen_ = false;
        return;
    }
    note(ImGui::InputText(label_of(parameter).c_str(), &value));
    explain(parameter);
}

void Form::choose(const Parameter& parameter, size_t& index, std::span<const std::string_view> names) {
    if (!ImGui::BeginCombo(label_of(parameter).c_str(), std::string(names[index]).c_str(), ImGuiComboFlags_HeightLarge))
        return explain(parameter);
    for (size_t other = 0; other < names.size(); ++other) {
        if (!note(ImGui::Selectable(names[other].empty() ? "none" : std::string(names[other]).c_str(), other == index)))
            continue;
        index = other;
        has_chosen_ = true;
    }
    ImGui::EndCombo();
}

void Form::choice(const Parameter& parameter, std::string& value, const std::vector<std::string_view>& names) {
    auto index = static_cast<size_t>(std::ranges::find(names, value) - names.begin());
    choose(parameter, index, names);
    value = names[index];
}

}  // namespace decant

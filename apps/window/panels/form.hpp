#pragma once

#include <imgui.h>

#include <span>

#include "apps/window/panels/volume_unit.hpp"
#include "sim/scene/parameters.hpp"

namespace decant {

/// Shows `text` while the pointer is over the last widget.
void tooltip(std::string_view text);

/// The visitor that shows a widget for each key of a part of the scene.
class Form {
public:
    /// A key that names a liquid offers these.
    Form(std::vector<std::string> liquid_names, VolumeUnit volume_unit)
        : liquid_names_(std::move(liquid_names)), volume_unit_(volume_unit) {}

    /// Returns whether the user changed a value. The `hidden` keys are objects or lists that are shown elsewhere.
    template <class T>
    bool edit(T& part, const std::vector<std::string_view>& hidden = {}) const {
        Form form(liquid_names_, volume_unit_);
        form.hidden_ = hidden;
        visit_keys(form, part);
        return form.is_changed_;
    }

    void operator()(const Parameter& parameter, float& value) {
        numbers(parameter, ImGuiDataType_Float, &value, 1, value);
    }
    void operator()(const Parameter& parameter, double& value);
    void operator()(const Parameter& parameter, int& value) { numbers(parameter, ImGuiDataType_S32, &value, 1, value); }
    void operator()(const Parameter& parameter, vec2& value) {
        numbers(parameter, ImGuiDataType_Float, &value.x, 2, length(value));
    }
    void operator()(const Parameter& parameter, vec3& value);
    void operator()(const Parameter& parameter, bool& value);
    void operator()(const Parameter& parameter, std::string& value);
    void file(const Parameter& parameter, std::string& value) { (*this)(parameter, value); }
    void choice(const Parameter& parameter, std::string& value, const std::vector<std::string_view>& names);

    template <class T>
    void operator()(const Parameter& parameter, T& value) {
        if constexpr (std::is_enum_v<T>) {
            auto index = static_cast<size_t>(value);
            choose(parameter, index, names_of(value));
            value = static_cast<T>(index);
        } else if (open(parameter)) {
            is_changed_ |= edit(value);
            ImGui::TreePop();
        }
    }

    template <class T>
    void operator()(const Parameter& parameter, std::optional<T>& value) {
        if (is_hidden(parameter)) return;
        bool is_set = value.has_value();
        (*this)(parameter, is_set);
        if (is_set != value.has_value()) value = is_set ? std::optional(T{}) : std::nullopt;
        ImGui::PushID(&value);
        if (value) (*this)(parameter, *value);
        ImGui::PopID();
    }

    template <class T>
    void operator()(const Parameter& parameter, std::vector<T>& items) {
        list(parameter, items, [&] { return items.empty() ? T{} : items.back(); });
    }

    template <class T, class Default>
    void list(const Parameter& parameter, std::vector<T>& items, const Default& default_item) {
        if (!open(parameter)) return;
        for (size_t index = 0; index < items.size(); ++index) {
            const std::string key = std::to_string(index);
            Parameter item = parameter;
            item.key = key;
            (*this)(item, items[index]);
        }
        if (note(ImGui::SmallButton("Add"))) items.push_back(default_item());
        ImGui::SameLine();
        if (note(ImGui::SmallButton("Remove last")) && !items.empty()) items.pop_back();
        ImGui::TreePop();
    }

    template <class T>
    void series(const Parameter& parameter, T& value, TimeSeries<T>& samples) {
        if (samples.empty()) return (*this)(parameter, value);
        if (!open(parameter)) return;
        for (Sample<T>& sample : samples) {
            SampleOf<T> item{parameter, sample};
            ImGui::PushID(&sample);
            is_changed_ |= edit(item);
            ImGui::PopID();
            sample = item.sample;
        }
        if (note(ImGui::SmallButton("Make constant"))) samples.clear();
        ImGui::TreePop();
    }

    /// The panel shows the only map, that of liquids, in a section of its own.
    template <class T>
    void map(const Parameter&, std::vector<T>&) {}

    /// Choosing a preset or a kind of shape brings its defaults. No other edit does.
    template <class T>
    void set_default(T& value, const T& preferred) {
        if (has_chosen_) value = preferred;
    }

private:
    bool note(bool is_changed) {
        is_changed_ |= is_changed;
        return is_changed;
    }
    [[nodiscard]] bool is_hidden(const Parameter& parameter) const {
        return std::ranges::count(hidden_, parameter.key) > 0;
    }
    [[nodiscard]] bool open(const Parameter& parameter) const;
    void numbers(const Parameter& parameter, ImGuiDataType type, void* values, int count, double size);
    void choose(const Parameter& parameter, size_t& index, std::span<const std::string_view> names);

    std::vector<std::string> liquid_names_;
    VolumeUnit volume_unit_;
    std::vector<std::string_view> hidden_;
    bool is_changed_ = false;
    bool has_chosen_ = false;
};

}  // namespace decant

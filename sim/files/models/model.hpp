#pragma once

#include <memory>
#include <string>

#include "sim/files/models/distance_field.hpp"
#include "sim/files/models/look.hpp"

namespace decant {

/// A mesh or terrain file, and how to interpret it. The members are those of the scene's shape.
struct ModelSource {
    std::string file;
    bool is_terrain = false;
    vec3 terrain_size{1};
    float scale = 1;
    bool is_z_up = false;
    float shell_thickness = 0;
    bool reads_look = false;
};

/// A loaded `mesh` or `terrain`, in metres and in the body's frame.
struct Model {
    Mesh mesh;
    ModelLook look;
    Box box;
    vec3 opening{0};  ///< the summed area vector of its holes, over its own area
    DistanceField field;
    /// For each node of the field, whether liquid there is kept from running off while the model is upright.
    std::vector<bool> holds_liquid;
    double capacity_m3 = 0;

    [[nodiscard]] bool cavity_contains(vec3 point) const;

    /// What it would hold if it were turned so that this axis of its frame, or its opposite, pointed up.
    [[nodiscard]] double capacity_with_up_m3(int axis, bool is_opposite, float spacing) const;
};

/// Loads a model, or shares one that is already loaded from the same unchanged source. Throws InputError. A terrain
/// that no particle touches gets an approximate field, which is much faster to build.
std::shared_ptr<const Model> load_model(const ModelSource& source, float spacing, bool touches_particles = true);

/// It hears of each distance field that is built, one at a time and on the thread that loads the model.
void set_model_progress_listener(std::function<void(const std::string& file, double done)> listener);

}  // namespace decant

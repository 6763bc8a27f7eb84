#pragma once

#include <memory>
#include <string>

#include "sim/models/distance_field.hpp"

namespace decant {

/// A mesh or terrain file, and how to interpret it. The members are those of the scene's shape.
struct ModelSource {
    std::string file;
    bool is_terrain = false;
    vec3 terrain_size{1};
    float scale = 1;
    bool is_z_up = false;
    float shell_thickness = 0;
};

/// What the file of a `mesh` or `terrain` gives, in metres and in the body's frame.
struct Model {
    Mesh mesh;
    Box box;
    vec3 opening{0};  ///< the way that its holes face, and as long as their share of its area
    DistanceField field;
    /// For each node of the field, whether liquid there is kept from running off while the model is upright.
    std::vector<bool> holds_liquid;
    double capacity_m3 = 0;

    [[nodiscard]] bool cavity_contains(vec3 point) const;
};

/// Shapes with the same file and keys share one while it lives, unless the file has changed. Throws InputError.
/// A terrain that no particle meets makes do with a rough field, which takes a fraction of the time.
std::shared_ptr<const Model> load_model(const ModelSource& source, float spacing, bool meets_particles = true);

}  // namespace decant

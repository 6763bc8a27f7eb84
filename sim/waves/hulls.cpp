#include "sim/waves/hulls.hpp"

#include "sim/solids/distance.hpp"
#include "sim/solids/mass.hpp"

namespace decant {

Hulls::Hulls(const Scene& scene, const SolidSet& solids) : bodies(scene.bodies.size()) {
    constexpr int samples = 3;
    for (int body = 0; body < std::ssize(scene.bodies); ++body) {
        const Shape& shape = scene.bodies[body].shape;
        if (shape.type == ShapeType::plane || shape.type == ShapeType::terrain) continue;
        const int across = scene.bodies[body].density > 0 ? 9 : 4;
        const Box box = local_box(shape);
        Hull& hull =
            bodies[body] = {box.size() / static_cast<float>(across), {box.centre().x, box.max.y, box.centre().z}};
        const vec3 size = box.size();
        hull.widest_section = std::max({size.x * size.y, size.y * size.z, size.z * size.x});
        hull.is_sealed = shape.lid;
        const vec3 sample_size = hull.part_size / float{samples};
        // A wall that is thinner than a sample must still be found.
        const float blur =
            holds_liquid(shape) ? length(sample_size) : min(sample_size.x, min(sample_size.y, sample_size.z));
        const float sample_volume = sample_size.x * sample_size.y * sample_size.z;
        const size_t first = parts.size();
        const auto place_in_cube = [](int k, int side) {
            return vec3(ivec3(k % side, k / side % side, k / side / side));
        };
        float sampled = tiny;
        for (int k = 0; k < cubed(across); ++k) {
            const vec3 corner = box.min + hull.part_size * place_in_cube(k, across);
            HullPart part{corner + hull.part_size / 2.0F, 0, 0, body};
            for (int sample = 0; sample < cubed(samples); ++sample) {
                const vec3 point = corner + sample_size * (place_in_cube(sample, samples) + 0.5F);
                const float gap = nearest_surface(solids.items[body].shape, solids.on_host().data, point).distance;
                part.solid_volume += sample_volume * saturate(0.5F - gap / blur);
                if (cavity_contains(shape, point)) part.cavity_volume += sample_volume;
            }
            sampled += part.solid_volume;
            hull.volume += part.cavity_volume;
            if (part.solid_volume + part.cavity_volume > 0) parts.push_back(part);
        }
        // The parts add up to the volume that gives the body its mass.
        hull.solid_volume = static_cast<float>(mass_properties(shape).volume);
        for (size_t k = first; k < parts.size(); ++k) parts[k].solid_volume *= hull.solid_volume / sampled;
        hull.volume += hull.solid_volume;
    }
}

}  // namespace decant

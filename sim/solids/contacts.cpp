#include "sim/solids/contacts.hpp"

#include <array>
#include <set>

#include "sim/scene/geometry.hpp"
#include "sim/solids/distance.hpp"
#include "sim/solids/shape_mesh.hpp"

namespace decant {
namespace {

/// A round body's probe stands for an arc of its circle. With probes alone it would roll like a polygon.
constexpr float arc_cosine = 0.866F;

bool is_round(ShapeType type) {
    return type == ShapeType::cylinder || type == ShapeType::glass || type == ShapeType::lathe;
}

/// The point of the probe's arc about the y axis that lies furthest along `direction`, or else the probe.
vec3 support_point(vec3 probe, vec3 direction) {
    const vec3 radial(probe.x, 0, probe.z);
    const vec3 outward = direction_or(vec3(direction.x, 0, direction.z), vec3(0));
    return dot(radial, outward) > arc_cosine * length(radial) ? outward * length(radial) + vec3(0, probe.y, 0) : probe;
}

}  // namespace

std::vector<Sphere<>> surface_probes(const Shape& shape, int probes_across) {
    std::vector<Sphere<>> probes;
    if (shape.type == ShapeType::plane) return probes;
    if (shape.type == ShapeType::sphere) return {{vec3(0), shape.radius}};
    if (shape.type == ShapeType::capsule) {
        for (int k = 0; k <= 2 * probes_across; ++k) {
            probes.push_back(
                {{0, shape.height * (static_cast<float>(k) / static_cast<float>(2 * probes_across) - 0.5F), 0},
                 shape.radius});
        }
        return probes;
    }
    const Box box = local_box(shape);
    // As a fraction of the longest side. It gives a flat shape's cells a thickness.
    constexpr float min_aspect = 1e-3F;
    const vec3 cell = max(box.size(), min_aspect * box.longest_side()) / static_cast<float>(probes_across);
    std::set<std::array<int, 3>> taken;
    const auto add_probe = [&](vec3 point) {
        const ivec3 coords = round((point - box.min) / cell);
        if (taken.insert({coords.x, coords.y, coords.z}).second) probes.push_back({point, 0});
    };
    const Mesh mesh = shape_mesh(shape);
    for (const vec3 corner : mesh.positions) add_probe(corner);
    for (const glm::uvec3 triangle : mesh.triangles) {
        for (int edge = 0; edge < 3; ++edge) {
            const vec3 from = mesh.positions[triangle[edge]];
            const vec3 to = mesh.positions[triangle[(edge + 1) % 3]];
            const int parts = static_cast<int>(std::ceil(length((to - from) / cell)));
            for (int k = 1; k < parts; ++k) add_probe(mix(from, to, static_cast<float>(k) / static_cast<float>(parts)));
        }
    }
    return probes;
}

void find_contacts(const Solids& solids, int body, std::span<const Sphere<>> probes, int other, float reach,
                   std::vector<Contact>& contacts) {
    const Solid& own = solids.items[body];
    const Solid& target = solids.items[other];
    const Solid& smaller = own.shape.box.longest_side() <= target.shape.box.longest_side() ? own : target;
    // Contact reduction: only the deepest contact in each of 3 x 3 x 3 regions of the smaller body is kept.
    std::array<Contact, 27> deepest{};
    for (Contact& contact : deepest) contact.gap = reach;
    const mat3 axes = transpose(target.start.axes) * own.start.axes;
    const vec3 origin = target.start.to_local(own.start.origin);
    const auto try_probe = [&](vec3 position, float radius) {
        const vec3 local = axes * position + origin;
        for_each_face(target.shape, solids.data, local, reach + radius, [&](const SignedDistance& face, float) {
            if (face.distance - radius >= reach) return;
            const vec3 point = target.start.to_world(local - face.normal * face.distance);
            const vec3 fraction = (smaller.start.to_local(point) - smaller.shape.box.min) / smaller.shape.box.size();
            const ivec3 region = clamp(3.0F * fraction, 0.0F, 2.0F);
            Contact& kept = deepest[region.x + 3 * region.y + 9 * region.z];
            if (face.distance - radius >= kept.gap) return;
            kept = {body, other, point, target.start.axes * face.normal, face.distance - radius};
        });
    };
    const float sagitta = is_round(own.shape.type) ? (1 - arc_cosine) * own.shape.box.max.x : 0;
    for (const Sphere<>& probe : probes) {
        const vec3 local = axes * probe.position + origin;
        if (!may_be_near(target.shape, local, reach + probe.radius + sagitta)) continue;
        if (sagitta == 0) {
            try_probe(probe.position, probe.radius);
            continue;
        }
        for_each_face(target.shape, solids.data, local, reach + sagitta, [&](const SignedDistance& face, float) {
            if (face.distance < reach + sagitta) try_probe(support_point(probe.position, -face.normal * axes), 0);
        });
    }
    std::ranges::copy_if(deepest, std::back_inserter(contacts), [&](const Contact& kept) { return kept.gap < reach; });
}

}  // namespace decant

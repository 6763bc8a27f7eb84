#include "sim/solids/shape_mesh.hpp"

#include "sim/files/models/model.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {
namespace {

/// A polyline in the (radius, y) plane with the solid on its left.
using Outline = std::vector<vec2>;

void add_arc(Outline& outline, vec2 centre, float radius, float from_radians, float to_radians, int segments) {
    for (int k = 0; k <= segments; ++k) {
        const float angle = glm::mix(from_radians, to_radians, static_cast<float>(k) / static_cast<float>(segments));
        const vec2 point = centre + radius * vec2(std::cos(angle), std::sin(angle));
        // As a fraction of the radius. A point this close snaps to the axis, or the mesh would have a pinhole.
        constexpr float axis_tolerance = 1e-5F;
        outline.emplace_back(point.x < axis_tolerance * radius ? 0 : point.x, point.y);
    }
}

/// Two rings for each segment of the outline. Normals are smoothed across shallow bends only.
std::vector<SurfaceRing> rings_of(Outline outline) {
    constexpr float sharp_cosine = 0.75F;
    // Relative. Points this close are merged, since the segment between them has no normal.
    constexpr float duplicate_tolerance = 1e-6F;
    const auto repeats = [](vec2 a, vec2 b) { return length(a - b) <= duplicate_tolerance * length(a); };
    outline.erase(std::unique(outline.begin(), outline.end(), repeats), outline.end());
    const auto normal_of = [&](size_t from) {
        const vec2 along = normalize(outline[from + 1] - outline[from]);
        return vec2(along.y, -along.x);
    };
    const auto blended = [&](size_t own, size_t other) {
        if (other + 1 >= outline.size() || dot(normal_of(own), normal_of(other)) < sharp_cosine) return normal_of(own);
        // Weighting by length keeps a straight wall straight up to a small fillet.
        return normalize(normal_of(own) * distance(outline[own], outline[own + 1]) +
                         normal_of(other) * distance(outline[other], outline[other + 1]));
    };
    std::vector<SurfaceRing> rings;
    for (size_t k = 0; k + 1 < outline.size(); ++k) {
        rings.push_back({outline[k], blended(k, k == 0 ? 0 : k - 1)});
        rings.push_back({outline[k + 1], blended(k, k + 1)});
    }
    return rings;
}

void add_quad(Mesh& mesh, unsigned a, unsigned b, unsigned c, unsigned d) {
    if (mesh.positions[a] != mesh.positions[d]) mesh.triangles.emplace_back(a, c, d);
    if (mesh.positions[b] != mesh.positions[c]) mesh.triangles.emplace_back(a, b, c);
}

void revolve(Mesh& mesh, const Outline& outline, unsigned segments) {
    const std::vector<SurfaceRing> rings = rings_of(outline);
    const auto first = static_cast<unsigned>(mesh.positions.size());
    for (const SurfaceRing& ring : rings) {
        for (unsigned k = 0; k < segments; ++k) {
            const float angle = 2 * pi * static_cast<float>(k) / static_cast<float>(segments);
            const auto turned = [&](vec2 v) { return vec3(v.x * std::cos(angle), v.y, v.x * std::sin(angle)); };
            mesh.positions.push_back(turned(ring.point));
            mesh.normals.push_back(turned(ring.normal));
        }
    }
    for (unsigned ring = 0; ring < rings.size(); ring += 2) {
        const unsigned low = first + ring * segments;
        for (unsigned k = 0; k < segments; ++k) {
            const unsigned next = (k + 1) % segments;
            add_quad(mesh, low + k, low + segments + k, low + segments + next, low + next);
        }
    }
}

/// Like revolve(), around a rectangle. A radius is measured from `inset` within each side; 0 is the centre.
void revolve_square(Mesh& mesh, const Outline& outline, vec2 inset) {
    const std::vector<SurfaceRing> rings = rings_of(outline);
    for (vec2 out : {vec2(1, 0), vec2(0, 1), vec2(-1, 0), vec2(0, -1)}) {
        const vec2 across(-out.y, out.x);
        for (size_t k = 0; k < rings.size(); k += 2) {
            const auto first = static_cast<unsigned>(mesh.positions.size());
            for (const auto& [ring, side] : {std::pair(rings[k], -1.0F), std::pair(rings[k + 1], -1.0F),
                                             std::pair(rings[k + 1], 1.0F), std::pair(rings[k], 1.0F)}) {
                const vec2 corner = (out + side * across) * (ring.point.x == 0 ? vec2(0) : ring.point.x + inset);
                mesh.positions.emplace_back(corner.x, ring.point.y, corner.y);
                mesh.normals.emplace_back(out.x * ring.normal.x, ring.normal.y, out.y * ring.normal.x);
            }
            add_quad(mesh, first, first + 1, first + 2, first + 3);
        }
    }
}

std::vector<Outline> cup_outlines(const Shape& shape, float inner, float height, bool round_rim) {
    const float outer = inner + shape.thickness;
    Outline outline = {{0, -shape.base}, {outer, -shape.base}};
    const Outline inside = {{inner, 0}, {0, 0}};
    if (shape.lid) {
        outline.insert(outline.end(), {{outer, height + shape.thickness}, {0, height + shape.thickness}});
        return {outline, {{0, height}, {inner, height}, {inner, 0}, {0, 0}}};
    }
    const float rim = std::min(shape.thickness, height) / 2;
    if (round_rim) {
        add_arc(outline, {outer - rim, height - rim}, rim, 0, pi / 2, 4);
        add_arc(outline, {inner + rim, height - rim}, rim, pi / 2, pi, 4);
    } else {
        outline.insert(outline.end(), {{outer, height}, {inner, height}});
    }
    outline.insert(outline.end(), inside.begin(), inside.end());
    return {outline};
}

std::vector<Outline> lathe_outlines(const Shape& shape) {
    Outline outer = offset_profile(shape.profile, shape.thickness);
    const Outline inner(shape.profile.rbegin(), shape.profile.rend());
    if (shape.stem > 0) {
        const Stem stem(shape);
        const auto bowl = std::ranges::find_if(outer, [&](vec2 point) { return point.x > stem.radius; });
        if (bowl != outer.end()) {
            const vec2 joint = glm::mix(bowl[-1], *bowl, (stem.radius - bowl[-1].x) / (bowl->x - bowl[-1].x));
            const float foot = stem.foot_thickness / 2;
            Outline stand = {{0, stem.bottom}};
            add_arc(stand, {shape.foot_radius - foot, stem.bottom + foot}, foot, -pi / 2, pi / 2, 6);
            stand.insert(stand.end(), {{stem.radius, stem.bottom + 2 * foot}, joint});
            stand.insert(stand.end(), bowl, outer.end());
            outer = stand;
        }
    }
    if (shape.profile.back().x == 0 && shape.profile.front().x == 0) return {outer, inner};
    const auto add_lip = [&](Outline& line, vec2 from, vec2 to) {
        const vec2 spoke = (from - to) / 2.0F;
        const float angle = std::atan2(spoke.y, spoke.x);
        if (to.x > 0 && from.x > 0) add_arc(line, to + spoke, length(spoke), angle, angle + pi, 6);
    };
    Outline outline = outer;
    add_lip(outline, outer.back(), inner.front());
    outline.insert(outline.end(), inner.begin(), inner.end());
    add_lip(outline, inner.back(), outer.front());
    return {outline};
}

Outline block_outline(float radius, float bottom, float top) {
    return {{0, bottom}, {radius, bottom}, {radius, top}, {0, top}};
}

}  // namespace

Mesh shape_mesh(const Shape& shape, float plane_size, int segments) {
    Mesh mesh;
    const vec3 half = shape.size / 2.0F;
    const vec2 inset(0, half.z - half.x);
    switch (shape.type) {
        case ShapeType::glass:
            for (const Outline& line : cup_outlines(shape, shape.radius, shape.height, true))
                revolve(mesh, line, segments);
            break;
        case ShapeType::tank:
            for (const Outline& line : cup_outlines(shape, half.x, shape.size.y, false))
                revolve_square(mesh, line, inset);
            break;
        case ShapeType::lathe:
            for (const Outline& line : lathe_outlines(shape)) revolve(mesh, line, segments);
            break;
        case ShapeType::box: revolve_square(mesh, block_outline(half.x, -half.y, half.y), inset); break;
        case ShapeType::cylinder:
            revolve(mesh, block_outline(shape.radius, -shape.height / 2, shape.height / 2), segments);
            break;
        case ShapeType::sphere:
        case ShapeType::capsule: {
            const float core = shape.type == ShapeType::capsule ? shape.height / 2 : 0;
            Outline outline;
            add_arc(outline, {0, -core}, shape.radius, -pi / 2, 0, segments / 6);
            add_arc(outline, {0, core}, shape.radius, 0, pi / 2, segments / 6);
            revolve(mesh, outline, segments);
            break;
        }
        case ShapeType::mesh:
        case ShapeType::terrain: return shape.model->mesh;
        case ShapeType::plane: revolve_square(mesh, {{plane_size / 2, 0}, {0, 0}}, vec2(0)); break;
    }
    return mesh;
}

std::vector<SurfaceRing> lathe_rings(const Shape& lathe) {
    std::vector<SurfaceRing> rings;
    for (const Outline& outline : lathe_outlines(lathe))
        std::ranges::copy(rings_of(outline), std::back_inserter(rings));
    return rings;
}

}  // namespace decant

#include "sim/solids/solid_set.hpp"

#include <algorithm>
#include <map>

#include "sim/files/models/model.hpp"

namespace decant {
namespace {

ProfileSegment segment_between(vec2 from, vec2 to, float radius) {
    return {from, to - from, 1 / std::max(dot(to - from, to - from), tiny), radius};
}

void add_lathe_segments(const Shape& shape, std::vector<ProfileSegment>& segments) {
    const std::vector<vec2> middle = offset_profile(shape.profile, shape.thickness / 2);
    for (size_t k = 1; k < middle.size(); ++k) {
        segments.push_back(segment_between(middle[k - 1], middle[k], shape.thickness / 2));
    }
    if (shape.stem == 0) return;
    const Stem stem(shape);
    const float foot = stem.foot_thickness / 2;
    segments.push_back(segment_between({0, stem.bottom + foot}, {shape.foot_radius - foot, stem.bottom + foot}, foot));
    if (stem.top - stem.bottom > 2 * stem.radius) {
        segments.push_back(segment_between({0, stem.bottom + stem.radius}, {0, stem.top - stem.radius}, stem.radius));
    }
}

SolidShape flatten(const Shape& shape, std::vector<ProfileSegment>& segments) {
    constexpr float plane_extent_m = 1e12F;
    const bool is_square = shape.type == ShapeType::tank || shape.type == ShapeType::box;
    SolidShape flat{.type = shape.type,
                    .half_width = is_square ? vec2(shape.size.x, shape.size.z) / 2.0F : vec2(shape.radius),
                    .height = is_square ? shape.size.y : shape.height,
                    .thickness = shape.thickness,
                    .lid = shape.lid,
                    .first_segment = static_cast<int>(segments.size()),
                    .holds_liquid = holds_liquid(shape),
                    .box = local_box(shape)};
    if (shape.type == ShapeType::sphere) flat.height = 0;
    if (shape.type == ShapeType::plane) flat.box = {vec3(-plane_extent_m), {plane_extent_m, 0, plane_extent_m}};
    if (shape.type == ShapeType::lathe) add_lathe_segments(shape, segments);
    flat.segment_count = static_cast<int>(segments.size()) - flat.first_segment;
    const vec3 size = flat.box.size();
    flat.min_thickness_m =
        shape.is_container() ? std::min(shape.thickness, shape.base) : std::min({size.x, size.y, size.z});
    if (shape.type == ShapeType::lathe) flat.min_thickness_m = shape.thickness;
    if (shape.is_from_file()) {
        flat.lattice = shape.model->field.lattice;
        flat.box = flat.box.grown(flat.lattice.cell);  // thin walls are dilated
        flat.min_thickness_m = flat.lattice.cell;
    }
    return flat;
}

}  // namespace

SolidSet::SolidSet(std::span<const Body> bodies) {
    std::vector<float> fields;
    std::map<const Model*, size_t> starts;
    for (const Body& body : bodies) {
        Solid& solid = items.emplace_back();
        solid.shape = flatten(body.shape, segments);
        solid.start = solid.end = frame_of(keyframed_pose(body, 0));
        solid.centre = solid.start.origin;
        solid.has_contact_angle = body.contact_angle.has_value();
        solid.contact_cosine = std::cos(glm::radians(body.contact_angle.value_or(0)));
        if (!body.shape.is_from_file()) continue;
        const auto [start, is_new] = starts.emplace(body.shape.model.get(), fields.size());
        if (is_new) std::ranges::copy(body.shape.model->field.distances, std::back_inserter(fields));
        solid.shape.first_distance = start->second;
    }
    distances = std::make_shared<std::vector<float>>(std::move(fields));
}

RigidFrame frame_of(const Pose& pose) { return {mat3(mat3_cast(pose.rotation)), pose.position}; }

std::vector<vec2> offset_profile(std::span<const vec2> profile, float distance) {
    const auto outward = [&](size_t from) {
        const vec2 along = normalize(profile[from + 1] - profile[from]);
        return vec2(along.y, -along.x);
    };
    std::vector<vec2> moved;
    for (size_t k = 0; k < profile.size(); ++k) {
        vec2 before = outward(k == 0 ? 0 : k - 1);
        vec2 after = outward(std::min(k, profile.size() - 2));
        if (profile[k].x == 0) (k == 0 ? before : after).x *= -1;  // the wall goes on beyond the axis, mirrored
        constexpr float sharpest_mitre = 0.5F;
        moved.push_back(profile[k] + (before + after) * distance / std::max(1 + dot(before, after), sharpest_mitre));
    }
    return moved;
}

Stem::Stem(const Shape& lathe)
    : radius(std::max(lathe.thickness, 0.12F * lathe.foot_radius)),
      foot_thickness(1.5F * lathe.thickness),
      bottom(lathe.profile.front().y - lathe.stem - foot_thickness),
      top(lathe.profile.front().y) {}

}  // namespace decant

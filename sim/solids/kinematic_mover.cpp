#include "sim/solids/kinematic_mover.hpp"

namespace decant {
namespace {

bool rides_on(const Scene& scene, size_t body, size_t carrier) {
    const std::optional<size_t> parent = parent_of(scene.bodies, scene.bodies[body]);
    return parent && (*parent == carrier || rides_on(scene, *parent, carrier));
}

}  // namespace

KinematicMover::KinematicMover(const Scene& scene, SolidSet solids, size_t body)
    : scene_(scene), solids_(std::move(solids)), body_(body), probes_(scene.bodies.size()) {
    const Solid& own = solids_.items[body];
    const Pose pose{own.start.origin, glm::dquat(quat_cast(own.start.axes))};
    step_length_m_ = std::clamp(own.shape.min_thickness_m / 2, 0.01F * own.shape.box.longest_side(),
                                0.02F * own.shape.box.longest_side());
    for (size_t other = 0; other < scene.bodies.size(); ++other) {
        if (other == body || rides_on(scene, other, body)) continue;
        const Solid& solid = solids_.items[other];
        const vec3 middle = solid.start.to_world(solid.shape.box.centre());
        const bool is_free = scene.bodies[other].is_dynamic();
        const bool overlaps_already =
            cavity_contains(scene.bodies[body].shape, own.start.to_local(middle)) ||
            (!is_free && (nearest_contact(pose, other, 0).gap < -step_length_m_ || !pushed_clear(pose, {&other, 1})));
        if (solid.shape.type == ShapeType::plane || !overlaps_already) obstacles_.push_back(other);
    }
}

Contact KinematicMover::nearest_contact(const Pose& pose, size_t other, float reach) {
    constexpr int probes_across = 40;  // closer than a thin rim is wide
    Contact nearest{0, 0, vec3(0), vec3(0), reach};
    Solid& own = solids_.items[body_];
    own.start = frame_of(pose);
    const Solid& solid = solids_.items[other];
    const Pose other_pose{solid.start.origin, glm::dquat(quat_cast(solid.start.axes))};
    if (solid.shape.type != ShapeType::plane &&
        !pose.to_world(own.shape.box).grown(reach).overlaps(other_pose.to_world(solid.shape.box))) {
        return nearest;
    }
    std::vector<Contact> contacts;
    for (const auto& [probing, probed] : {std::pair(body_, other), std::pair(other, body_)}) {
        if (probes_[probing].empty()) probes_[probing] = surface_probes(scene_.bodies[probing].shape, probes_across);
        find_contacts(solids_.on_host(), static_cast<int>(probing), probes_[probing], static_cast<int>(probed), reach,
                      contacts);
    }
    constexpr float resting_cosine = 0.7F;
    const vec3 up = direction_or(-scene_.gravity, vec3(0));
    for (Contact contact : contacts) {
        if (contact.body != static_cast<int>(body_)) contact.normal = -contact.normal;
        const bool is_pushed_aside = scene_.bodies[other].is_dynamic() && dot(contact.normal, up) < resting_cosine;
        if (contact.gap < nearest.gap && !is_pushed_aside) nearest = contact;
    }
    return nearest;
}

std::optional<Pose> KinematicMover::pushed_clear(Pose pose, std::span<const size_t> others) {
    constexpr int max_pushes = 4;
    float overlap_m = 0;
    for (int push = 0; push == 0 || (push < max_pushes && overlap_m > 0.02F * step_length_m_); ++push) {
        overlap_m = 0;
        for (const size_t other : others) {
            const Contact contact = nearest_contact(pose, other, 0);
            pose.position -= contact.normal * contact.gap;
            overlap_m = std::max(overlap_m, -contact.gap);
        }
    }
    return overlap_m > 0.2F * step_length_m_ ? std::nullopt : std::optional(pose);
}

// The steps are too short to tunnel through a wall, and each is followed by depenetration.
Pose KinematicMover::move(const SolidSet& now, const Pose& from, const Pose& to) {
    constexpr int max_steps = 32;
    solids_.items = now.items;
    const Box& box = solids_.items[body_].shape.box;
    const glm::dquat turn = to.rotation * conjugate(from.rotation);
    const double max_displacement_m =
        distance(from.position, to.position) +
        2 * length(dvec3(turn.x, turn.y, turn.z)) * length(max(abs(box.min), abs(box.max)));
    std::vector<size_t> near;
    std::ranges::copy_if(obstacles_, std::back_inserter(near), [&](size_t other) {
        return nearest_contact(from, other, static_cast<float>(max_displacement_m)).gap <
               static_cast<float>(max_displacement_m);
    });
    if (near.empty()) return to;

    const double steps = std::max(1.0, std::ceil(max_displacement_m / step_length_m_));
    Pose reached = from;
    for (int step = 1; step <= std::min<double>(steps, max_steps); ++step) {
        const std::optional<Pose> next = pushed_clear({reached.position + (to.position - from.position) / steps,
                                                       normalize(slerp(from.rotation, to.rotation, step / steps))},
                                                      near);
        if (!next) break;
        reached = *next;
    }
    return reached;
}

}  // namespace decant

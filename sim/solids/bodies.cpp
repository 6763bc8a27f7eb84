#include "sim/solids/bodies.hpp"

#include <algorithm>
#include <utility>

namespace decant {
namespace {

/// A free body moves at most this share of the smallest one's size in a step, so that contacts are seen in time.
constexpr double contact_stride = 0.1;
constexpr int contact_probes_across = 12;

glm::dquat turn_by(dvec3 radians) {
    const double angle = length(radians);
    return angle > 0 ? angleAxis(angle, radians / angle) : glm::dquat(1, 0, 0, 0);
}

Twist scaled(const Twist& twist, float factor) { return {twist.linear * factor, twist.angular * factor}; }
Twist plus(const Twist& a, const Twist& b) { return {a.linear + b.linear, a.angular + b.angular}; }

}  // namespace

Bodies::Bodies(const Scene& scene) : scene_(scene), bounds_(scene_bounds(scene)), solids_(scene.bodies) {
    const bool any_free = std::ranges::any_of(scene.bodies, [](const Body& body) { return body.density > 0; });
    for (const Body& body : scene.bodies) {
        states_.emplace_back().pose = keyframed_pose(body, 0);
        Part& part = parts_.emplace_back();
        const Box box = body.shape.type == ShapeType::plane ? scene_extent(scene) : local_box(body.shape);
        if (body.density > 0) {
            part.unit_mass = mass_properties(body.shape);
            if (body.axle) {
                const MassProperties free = std::exchange(part.unit_mass, on_axle(part.unit_mass, *body.axle));
                part.imbalance = free.volume * (free.centre - part.unit_mass.centre);
            }
            const vec3 size = solids_.items[parts_.size() - 1].shape.box.size();
            smallest_free_m_ = std::min<double>({smallest_free_m_, size.x, size.y, size.z});
        }
        if (any_free) part.probes = surface_probes(body.shape, contact_probes_across);
        part.radius_m =
            length(max(abs(dvec3(box.min) - part.unit_mass.centre), dvec3(box.max) - part.unit_mass.centre));
    }
}

void Bodies::restore(std::vector<BodyState> states) {
    states_ = std::move(states);
    for (size_t body = 0; body < states_.size(); ++body) {
        solids_.items[body].start = solids_.items[body].end = frame_of(states_[body].pose);
    }
}

void Bodies::hold(size_t body, const Pose& pose, double arrival) { parts_.at(body).grip = {pose, arrival}; }

void Bodies::release(size_t body) {
    if (scene_.bodies.at(body).density > 0) parts_[body].grip.reset();
}

void Bodies::play_keyframes(std::optional<double> start) {
    keyframe_start_ = start;
    for (size_t body = 0; start && body < parts_.size(); ++body) {
        if (!scene_.bodies[body].keyframes.empty()) parts_[body].grip.reset();
    }
}

/// A body that has fallen out of the bounds stops there, or it would shorten the step for ever.
bool Bodies::is_free(size_t body) const {
    return scene_.bodies[body].density > 0 && !parts_[body].grip && is_near(body, bounds_, 0);
}

bool Bodies::is_near(size_t body, const Box& box, double margin) const {
    if (scene_.bodies[body].shape.type == ShapeType::plane) return true;
    return states_[body].pose.to_world(solids_.items[body].shape.box).grown(static_cast<float>(margin)).overlaps(box);
}

Pose Bodies::driven_pose(size_t body, double time, double dt) const {
    const Pose& now = states_[body].pose;
    if (const std::optional<Grip>& grip = parts_[body].grip) {
        if (time + dt * (1 + 1e-9) >= grip->arrival) return grip->target;
        const double share = dt / (grip->arrival - time);
        return {mix(now.position, grip->target.position, share),
                normalize(slerp(now.rotation, grip->target.rotation, share))};
    }
    if (!keyframe_start_ || scene_.bodies[body].keyframes.empty()) return now;
    return keyframed_pose(scene_.bodies[body], std::max(0.0, time + dt - *keyframe_start_));
}

Twist Bodies::velocity_between(size_t body, const Pose& from, const Pose& to, double dt) const {
    if (from == to) return {};
    glm::dquat turn = to.rotation * conjugate(from.rotation);
    if (turn.w < 0) turn = -turn;
    const dvec3 sine(turn.x, turn.y, turn.z);
    const dvec3 centre = parts_[body].unit_mass.centre;
    return {(to.position + to.rotation * centre - from.position - from.rotation * centre) / dt,
            length(sine) > 0 ? normalize(sine) * (2 * std::atan2(length(sine), turn.w) / dt) : dvec3(0)};
}

double Bodies::speed_of(size_t body, const Twist& velocity) const {
    return length(velocity.linear) + length(velocity.angular) * parts_[body].radius_m;
}

/// The mean speed along the path, which visits each keyframe on the way: a jump and back within the step counts.
double Bodies::speed_during(size_t body, double time, double dt) const {
    if (is_free(body)) return speed_of(body, states_[body].velocity);
    double path = 0;
    Pose from = states_[body].pose;
    const auto go_to = [&](double elapsed) {
        const Pose to = driven_pose(body, time, elapsed);
        path += speed_of(body, velocity_between(body, from, to, 1));
        from = to;
    };
    if (keyframe_start_ && !parts_[body].grip) {
        const std::vector<Keyframe>& keys = scene_.bodies[body].keyframes;
        const double now = time - *keyframe_start_;
        auto key = std::ranges::upper_bound(keys, now, {}, &Keyframe::time);
        for (; key != keys.end() && key->time < now + dt; ++key) go_to(key->time - now);
    }
    go_to(dt);
    return path / dt;
}

double Bodies::limit_step(double time, double dt, const Box& liquid, double stride) const {
    constexpr int max_halvings = 30;
    for (size_t body = 0; body < states_.size(); ++body) {
        for (int attempt = 0; attempt < max_halvings; ++attempt) {
            const double travel = speed_during(body, time, dt) * dt;
            double allowed = contact_stride * smallest_free_m_;
            if (is_near(body, liquid, travel + 2 * stride)) allowed = std::min(allowed, stride);
            if (travel <= allowed) break;
            dt *= std::clamp(0.95 * allowed / travel, 0.5, 0.95);
        }
    }
    return dt;
}

ContactBody Bodies::contact_body(size_t body) const {
    const BodyState& state = states_[body];
    const MassProperties& unit = parts_[body].unit_mass;
    // Counting the liquid that clings to a body as its own keeps a light one stable in thick liquid.
    const double density = is_free(body) ? scene_.bodies[body].density + state.carried_mass / unit.volume : 0;
    return {{state.pose.position + state.pose.rotation * unit.centre, state.pose.rotation * unit.axes},
            density * unit.volume,
            density * unit.inertia,
            scene_.bodies[body].friction,
            state.velocity};
}

void Bodies::begin_step(double time, double dt) {
    for (size_t body = 0; body < states_.size(); ++body) {
        BodyState& state = states_[body];
        Solid& solid = solids_.items[body];
        const ContactBody rigid = contact_body(body);
        parts_[body].next_pose = rigid.mass > 0 ? state.pose : driven_pose(body, time, dt);
        solid.end = frame_of(parts_[body].next_pose);
        solid.centre = rigid.centre.position;
        solid.inverse_mass = 0;
        if (rigid.mass > 0) {
            const mat3 axes = frame_of(rigid.centre).axes;
            const vec3 inverse = 1.0 / rigid.inertia;
            const double own_mass = scene_.bodies[body].density * parts_[body].unit_mass.volume;
            solid.inverse_mass = static_cast<float>(1 / rigid.mass);
            solid.inverse_inertia =
                mat3(axes[0] * inverse.x, axes[1] * inverse.y, axes[2] * inverse.z) * transpose(axes);
            solid.area_m2 = static_cast<float>(parts_[body].unit_mass.area);
            const vec3 moment = state.pose.rotation * parts_[body].imbalance;
            const Twist fall{
                scene_.bodies[body].axle ? vec3(0) : scene_.gravity * static_cast<float>(own_mass / rigid.mass),
                solid.inverse_inertia * cross(moment * scene_.bodies[body].density, scene_.gravity)};
            solid.free_change = scaled(plus(fall, state.support), static_cast<float>(dt));
        } else {
            state.velocity = velocity_between(body, state.pose, parts_[body].next_pose, dt);
        }
        solid.velocity = state.velocity;
        solid.travel_m = static_cast<float>(speed_of(body, state.velocity) * dt);
    }
}

std::vector<Contact> Bodies::contacts(std::span<const ContactBody> bodies, double dt) const {
    std::vector<Contact> found;
    for (size_t body = 0; body < bodies.size(); ++body) {
        if (parts_[body].probes.empty()) continue;
        const Box box = states_[body].pose.to_world(solids_.items[body].shape.box);
        for (size_t other = 0; other < bodies.size(); ++other) {
            if (other == body || (bodies[body].mass == 0 && bodies[other].mass == 0)) continue;
            const double closing = speed_of(body, bodies[body].velocity) + speed_of(other, bodies[other].velocity);
            const double reach = 2 * closing * dt + 0.01 * smallest_free_m_;
            if (!is_near(other, box, reach)) continue;
            find_contacts(solids_.on_host(), static_cast<int>(body), parts_[body].probes, static_cast<int>(other),
                          static_cast<float>(reach), found);
        }
    }
    return found;
}

void Bodies::respond(std::span<const LiquidPush> pushes, double dt) {
    if (!std::isfinite(smallest_free_m_)) return;
    const auto step = static_cast<float>(dt);
    std::vector<ContactBody> rigid;
    std::vector<Twist> own_changes(states_.size());
    for (size_t body = 0; body < states_.size(); ++body) {
        const Solid& solid = solids_.items[body];
        if (rigid.emplace_back(contact_body(body)).mass == 0) continue;
        const Twist impulse = plus(pushes[body].impulse, states_[body].pending_impulse);
        const Twist pushed{impulse.linear * solid.inverse_mass, solid.inverse_inertia * impulse.angular};
        own_changes[body] = plus(pushed, plus(solid.free_change, scaled(states_[body].support, -step)));
        rigid.back().velocity = plus(states_[body].velocity, own_changes[body]);
    }
    contact_solver_.solve(rigid, contacts(rigid, dt), dt, smallest_free_m_);
    for (size_t body = 0; body < states_.size(); ++body) {
        if (rigid[body].mass == 0) continue;
        BodyState& state = states_[body];
        // Support that only cancels weight will be there in the next step too. The rest was an impact, and will not.
        const Twist support = plus(rigid[body].velocity, scaled(plus(state.velocity, own_changes[body]), -1));
        const double lasting = speed_of(body, own_changes[body]) / (speed_of(body, support) + 1e-30);
        state.support = scaled(support, static_cast<float>(std::min(1.0, lasting) / dt));
        state.velocity = rigid[body].velocity;
        state.carried_mass = pushes[body].carried_mass;
        if (const std::optional<vec3>& axle = scene_.bodies[body].axle) {
            const vec3 along = normalize(solids_.items[body].start.axes * *axle);
            state.velocity = {vec3(0), along * dot(along, state.velocity.angular)};
        }
        Pose& next = parts_[body].next_pose;
        next.rotation = normalize(turn_by(dvec3(state.velocity.angular) * dt) * rigid[body].centre.rotation *
                                  conjugate(parts_[body].unit_mass.axes));
        next.position = rigid[body].centre.position + dvec3(state.velocity.linear) * dt -
                        next.rotation * parts_[body].unit_mass.centre;
        solids_.items[body].end = frame_of(next);
        solids_.items[body].travel_m = static_cast<float>(speed_of(body, velocity_between(body, state.pose, next, 1)));
    }
}

void Bodies::end_step(std::span<const LiquidPush> pushes) {
    for (size_t body = 0; body < states_.size(); ++body) {
        Solid& solid = solids_.items[body];
        // The particles met an immovable wall. A body of finite mass gives way, and takes less.
        states_[body].pending_impulse =
            scaled(pushes[body].impulse, 1 / (1 + pushes[body].carried_mass * solid.inverse_mass));
        states_[body].pose = parts_[body].next_pose;
        solid.start = solid.end;
    }
}

float Bodies::fastest_near(const Box& liquid, double dt) const {
    double fastest = 0;
    for (size_t body = 0; body < states_.size(); ++body) {
        const double travel = solids_.items[body].travel_m;
        if (is_near(body, liquid, travel)) fastest = std::max(fastest, travel / dt);
    }
    return static_cast<float>(fastest);
}

}  // namespace decant

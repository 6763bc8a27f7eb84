#include "sim/solids/bodies.hpp"

#include <algorithm>
#include <utility>

#include "sim/scene/sources.hpp"

namespace decant {
namespace {

/// A free body moves at most this fraction of the shortest one's length in a step, so that contacts are detected in
/// time.
constexpr double max_contact_step = 0.1;
constexpr int contact_probes_across = 12;

glm::dquat rotation_by(dvec3 radians) {
    const double angle = length(radians);
    return angle > 0 ? angleAxis(angle, radians / angle) : glm::dquat(1, 0, 0, 0);
}

/// The impulse that changes a body's velocity by `change`.
Twist momentum_of(const ContactBody& body, const Twist& change) {
    const glm::dquat& axes = body.centre.rotation;
    return {dvec3(change.linear) * body.mass, axes * (body.inertia * (conjugate(axes) * dvec3(change.angular)))};
}

/// Had a pending impulse been paid in time, a contact that pushes the same way would have pushed that much less. To pay
/// it afterwards would throw the body off its support.
Twist after_contact(const Twist& pending, const ContactBody& body, const Twist& by_contacts) {
    const auto work_of = [&](const Twist& impulse) {
        return dot(dvec3(impulse.linear), dvec3(by_contacts.linear)) +
               dot(dvec3(impulse.angular), dvec3(by_contacts.angular));
    };
    const Twist contact = momentum_of(body, by_contacts);
    if (work_of(contact) <= 0) return pending;
    return pending - contact * static_cast<float>(std::clamp(work_of(pending) / work_of(contact), 0.0, 1.0));
}

}  // namespace

Bodies::Bodies(const Scene& scene, vec3 origin)
    : scene_(scene),
      has_virtual_mass_(scene.solver.method == SolverMethod::isph && !scene.waves),
      origin_(origin),
      catchment_(catchment_of(scene)),
      solids_(scene.bodies),
      controls_(scene.bodies.size()) {
    const bool any_free = std::ranges::any_of(scene.bodies, [](const Body& body) { return body.density > 0; });
    for (const Body& body : scene.bodies) {
        states_.emplace_back().pose = keyframed(data_.size(), 0);
        states_.back().velocity.linear = body.velocity;
        BodyData& data = data_.emplace_back();
        data.parent = parent_of(scene.bodies, body);
        const Box box = body.shape.type == ShapeType::plane ? scene_extent(scene) : local_box(body.shape);
        if (body.density > 0) {
            data.unit_mass = mass_properties(body.shape);
            if (body.axle) {
                const MassProperties free = std::exchange(data.unit_mass, on_axle(data.unit_mass, *body.axle));
                data.imbalance = free.volume * (free.centre - data.unit_mass.centre);
            }
            const vec3 size = solids_.items[data_.size() - 1].shape.box.size();
            thinnest_free_m_ = std::min<double>({thinnest_free_m_, size.x, size.y, size.z});
            shortest_free_m_ = std::min<double>(shortest_free_m_, std::max({size.x, size.y, size.z}));
        }
        if (any_free) data.probes = surface_probes(body.shape, contact_probes_across);
        data.radius_m =
            length(max(abs(dvec3(box.min) - data.unit_mass.centre), dvec3(box.max) - data.unit_mass.centre));
        // A body whose keyframes start at speed has had that speed, as has the liquid that a scene starts with it.
        constexpr double instant_s = 1e-6;
        if (!body.is_fixed() && body.density == 0) {
            states_.back().velocity = velocity_between(data_.size() - 1, states_.back().pose,
                                                       keyframed(data_.size() - 1, instant_s), instant_s);
        }
    }
    restore(states_, {});
}

std::vector<Twist> Bodies::origin_velocities() const {
    std::vector<Twist> velocities;
    for (size_t body = 0; body < states_.size(); ++body) {
        const BodyState& state = states_[body];
        const vec3 to_centre = state.pose.rotation * data_[body].unit_mass.centre;
        velocities.push_back({state.velocity.at(-to_centre), state.velocity.angular});
    }
    return velocities;
}

void Bodies::restore(std::vector<BodyState> states, std::vector<BodyControl> controls) {
    states_ = std::move(states);
    controls_ = std::move(controls);
    controls_.resize(states_.size());
    for (size_t body = 0; body < states_.size(); ++body) {
        solids_.items[body].start = solids_.items[body].end = frame_of(states_[body].pose);
        solids_.items[body].centre = solids_.items[body].start.origin;
    }
}

void Bodies::update_bounds(double time, double longest_step) {
    const auto wet_bodies = std::ranges::count_if(states_, [](const BodyState& state) { return state.added_mass > 0; });
    Box catchment{catchment_.min - origin_, catchment_.max - origin_};
    for (size_t body = 0; body < states_.size(); ++body) {
        const std::optional<KinematicTarget>& target = controls_[body].target;
        // The step's frame falls with a jar that has all the liquid, so that may fall for as long as it likes.
        const bool has_all_liquid = wet_bodies == 1 && states_[body].added_mass > 0 &&
                                    solids_.items[body].shape.holds_liquid && scene_.emitters.empty();
        if (target) catchment = catchment.joined(box_of(body, target->pose));
        if (target || scene_.bodies[body].density == 0 || has_all_liquid) {
            const auto travel = static_cast<float>(length(states_[body].velocity.linear) * longest_step);
            catchment = catchment.joined(box_of(body, states_[body].pose).grown(travel));
        }
    }
    // In sizes of the scene. It is enough for what falls to leave the picture first.
    constexpr float margin = 3;
    bounds_ = bounds_at(scene_, time, origin_, catchment, margin * catchment_.longest_side());
}

bool Bodies::is_out_of_bounds(size_t body) const {
    return scene_.bodies[body].density > 0 && !controls_[body].target &&
           !bounds_.overlaps(box_of(body, states_[body].pose));
}

void Bodies::set_kinematic_target(size_t body, const Pose& pose, double arrival) {
    controls_.at(body).target = {pose, arrival};
}

void Bodies::release(size_t body) {
    if (scene_.bodies.at(body).density > 0) controls_[body].target.reset();
}

void Bodies::play_keyframes(std::optional<double> start) {
    keyframe_start_ = start;
    for (size_t body = 0; start && body < data_.size(); ++body) {
        if (!scene_.bodies[body].keyframes.empty()) controls_[body].target.reset();
    }
}

bool Bodies::is_free(size_t body) const {
    return scene_.bodies[body].density > 0 && !controls_[body].target && !is_out_of_bounds(body);
}

/// A plane's is its origin.
Box Bodies::box_of(size_t body, const Pose& pose) const {
    return pose.to_world(scene_.bodies[body].shape.type == ShapeType::plane ? Box{} : solids_.items[body].shape.box);
}

Pose Bodies::keyframed(size_t body, double time) const {
    const Pose pose = keyframed_pose(scene_.bodies[body], time);
    return {pose.position - dvec3(origin_), pose.rotation};
}

bool Bodies::is_near(size_t body, const Box& box, double margin) const {
    const Pose& pose = states_[body].pose;
    if (scene_.bodies[body].shape.type != ShapeType::plane)
        return box_of(body, pose).grown(static_cast<float>(margin)).overlaps(box);
    const dvec3 up = pose.rotation * dvec3(0, 1, 0);
    const dvec3 lowest_corner = mix(dvec3(box.min), dvec3(box.max), lessThan(up, dvec3(0)));
    return dot(lowest_corner - pose.position, up) <= margin;
}

void Bodies::take_added_masses(std::span<const LiquidImpulse> impulses) {
    for (size_t body = 0; body < states_.size(); ++body) states_[body].added_mass = impulses[body].added_mass;
}

vec3 Bodies::frame_velocity() const {
    dvec3 momentum(0);
    double mass = 0;
    for (const BodyState& state : states_) {
        momentum += dvec3(state.velocity.linear) * double{state.added_mass};
        mass += state.added_mass;
    }
    return mass > 0 ? momentum / mass : dvec3(0);
}

std::optional<vec3> Bodies::wet_centre() const {
    dvec3 moment(0);
    double mass = 0;
    for (size_t body = 0; body < states_.size(); ++body) {
        if (scene_.bodies[body].shape.type == ShapeType::plane) continue;
        moment += dvec3(box_of(body, states_[body].pose).centre()) * double{states_[body].added_mass};
        mass += states_[body].added_mass;
    }
    return mass > 0 ? std::optional<vec3>(moment / mass) : std::nullopt;
}

bool Bodies::has_arrived(size_t body) const {
    return controls_[body].target && controls_[body].target->pose == states_[body].pose;
}

/// A body that the hand has put down goes on with its motor and its parent from there.
Pose Bodies::driven_pose(size_t body, double time, double dt) const {
    const Pose& now = states_[body].pose;
    const std::optional<KinematicTarget>& target = controls_[body].target;
    if (target && !has_arrived(body)) {
        if (time + dt * (1 + step_epsilon) >= target->arrival) return target->pose;
        const double fraction = dt / (target->arrival - time);
        return {mix(now.position, target->pose.position, fraction),
                normalize(slerp(now.rotation, target->pose.rotation, fraction))};
    }
    const Body& own = scene_.bodies[body];
    const std::optional<size_t> parent = data_[body].parent;
    if (!target && keyframe_start_ && !own.keyframes.empty()) {
        const double played = std::max(0.0, time + dt - *keyframe_start_);
        return parent ? driven_pose(*parent, time, dt).to_world(own_pose(own, played)) : keyframed(body, played);
    }
    const Pose turned = turned_by_motor(own, now, dt);
    if (!parent) return turned;
    const Pose carrier = driven_pose(*parent, time, dt);
    return carrier == states_[*parent].pose ? turned : carrier.to_world(states_[*parent].pose.to_local(turned));
}

Twist Bodies::velocity_between(size_t body, const Pose& from, const Pose& to, double dt) const {
    if (from == to) return {};
    glm::dquat turn = to.rotation * conjugate(from.rotation);
    if (turn.w < 0) turn = -turn;
    const dvec3 sine(turn.x, turn.y, turn.z);
    const dvec3 centre = data_[body].unit_mass.centre;
    return {(to.position + to.rotation * centre - from.position - from.rotation * centre) / dt,
            length(sine) > 0 ? normalize(sine) * (2 * std::atan2(length(sine), turn.w) / dt) : dvec3(0)};
}

double Bodies::speed_of(size_t body, const Twist& velocity) const {
    return length(velocity.linear) + length(velocity.angular) * data_[body].radius_m;
}

/// The mean speed along the path, which visits each keyframe on the way: a jump and back within the step counts.
double Bodies::speed_during(size_t body, double time, double dt, vec3 frame) const {
    if (is_free(body)) return speed_of(body, states_[body].velocity - Twist{frame});
    double path = 0;
    double reached = 0;
    Pose from = states_[body].pose;
    const auto go_to = [&](double elapsed) {
        const Pose to = driven_pose(body, time, elapsed);
        path += speed_of(body, velocity_between(body, from, to, 1) - Twist{dvec3(frame) * (elapsed - reached)});
        from = to;
        reached = elapsed;
    };
    if (keyframe_start_ && !controls_[body].target) {
        const std::vector<Keyframe>& keys = scene_.bodies[body].keyframes;
        const double now = time - *keyframe_start_;
        auto key = std::ranges::upper_bound(keys, now, {}, &Keyframe::time);
        for (; key != keys.end() && key->time < now + dt; ++key) go_to(key->time - now);
    }
    go_to(dt);
    return path / dt;
}

bool Bodies::is_any_driven(double time, double dt) const {
    for (size_t body = 0; body < states_.size(); ++body) {
        if (!is_free(body) && speed_during(body, time, dt) > 0) return true;
    }
    return false;
}

double Bodies::limit_step(double time, double dt, const Box& liquid, double max_displacement) const {
    constexpr int max_halvings = 30;
    const vec3 frame = frame_velocity();
    for (size_t body = 0; body < states_.size(); ++body) {
        for (int attempt = 0; attempt < max_halvings; ++attempt) {
            const double travel = speed_during(body, time, dt, frame) * dt;
            // A body that stands still is not what a free one must be careful of, however the frame moves.
            const double own_travel = frame == vec3(0) ? travel : std::min(travel, speed_during(body, time, dt) * dt);
            double excess = own_travel / (max_contact_step * shortest_free_m_);
            if (is_near(body, liquid, travel + 2 * max_displacement))
                excess = std::max(excess, travel / max_displacement);
            if (excess <= 1) break;
            dt *= std::clamp(0.95 / excess, 0.5, 0.95);
        }
    }
    return dt;
}

/// The fraction of a change in the liquid's force that a free body follows at once. The rest goes into a virtual mass
/// of liquid, which hands it on in later steps (Schwarz, Kempe and Fröhlich 2015). That keeps a light body stable.
float Bodies::mobility(size_t body) const {
    const double mass = scene_.bodies[body].density * data_[body].unit_mass.volume /
                        (scene_.bodies[body].axle ? locked_mass_factor : 1);
    return has_virtual_mass_ ? static_cast<float>(mass / (mass + states_[body].added_mass)) : 1;
}

/// Returns the change of a free body's velocity by the liquid, and predicts the next.
Twist Bodies::take_liquid_impulse(size_t body, const LiquidImpulse& impulse, const ContactBody& rigid, float dt) {
    const Solid& solid = solids_.items[body];
    BodyState& state = states_[body];
    if (!has_virtual_mass_) return solid.response(impulse.impulse + std::exchange(state.pending_impulse, {}));
    const Twist change = data_[body].expected_change + solid.response(impulse.solved);
    state.pending_impulse = state.pending_impulse + impulse.impulse - momentum_of(rigid, change);
    const float last_mobility = mobility(body);
    const Twist persistent = solid.response(impulse.without_shear) * (1 / last_mobility);
    state.added_mass = impulse.added_mass;
    // Virtual mass that a body sheds takes its share of the pending impulse along. All of it would throw a light body
    // that leaves the liquid.
    state.pending_impulse = state.pending_impulse * std::min(1.0F, last_mobility / mobility(body));
    state.liquid_acceleration = (change + (persistent - change) * mobility(body)) * (1 / dt);
    return change;
}

ContactBody Bodies::contact_body(size_t body) const {
    const BodyState& state = states_[body];
    const MassProperties& unit = data_[body].unit_mass;
    // Including the added mass in the body's own keeps a light body stable in thick liquid.
    const double added_mass = has_virtual_mass_ ? 0 : state.added_mass;
    const double density = is_free(body) ? scene_.bodies[body].density + added_mass / unit.volume : 0;
    return {{state.pose.position + state.pose.rotation * unit.centre, state.pose.rotation * unit.axes},
            density * unit.volume,
            density * unit.inertia,
            scene_.bodies[body].friction,
            state.velocity};
}

void Bodies::begin_step(double time, double dt, double rest_step) {
    const auto step = static_cast<float>(dt);
    const vec3 gravity = gravity_at(scene_, time + dt / 2);
    for (size_t body = 0; body < states_.size(); ++body) {
        BodyState& state = states_[body];
        Solid& solid = solids_.items[body];
        const ContactBody rigid = contact_body(body);
        data_[body].next_pose = rigid.mass > 0 ? state.pose : driven_pose(body, time, dt);
        solid.end = frame_of(data_[body].next_pose);
        solid.centre = rigid.centre.position;
        solid.inverse_mass = 0;
        solid.inverse_inertia = mat3(0);
        solid.external_velocity_change = {};
        solid.last_velocity = state.velocity;
        if (rigid.mass > 0) {
            const mat3 axes = frame_of(rigid.centre).axes;
            const vec3 inverse = 1.0 / rigid.inertia;
            const double own_mass = scene_.bodies[body].density * data_[body].unit_mass.volume;
            solid.inverse_mass = static_cast<float>(1 / rigid.mass);
            solid.inverse_inertia =
                mat3(axes[0] * inverse.x, axes[1] * inverse.y, axes[2] * inverse.z) * transpose(axes);
            solid.area_m2 = static_cast<float>(data_[body].unit_mass.area);
            solid.volume_m3 = static_cast<float>(data_[body].unit_mass.volume);
            const vec3 moment = state.pose.rotation * data_[body].imbalance;
            const Twist fall{scene_.bodies[body].axle ? vec3(0) : gravity * static_cast<float>(own_mass / rigid.mass),
                             solid.inverse_inertia * cross(moment * scene_.bodies[body].density, gravity)};
            solid.external_velocity_change =
                (fall + solid.response(controls_[body].load) + state.contact_acceleration) * step;
            solid.inverse_mass *= mobility(body);
            solid.inverse_inertia *= mobility(body);
            if (has_virtual_mass_) {
                // A pending impulse that was paid faster would make the body swing against its virtual mass.
                const auto paid = static_cast<float>(0.5 * mobility(body) * dt / rest_step);
                data_[body].expected_change =
                    state.liquid_acceleration * step + solid.response(state.pending_impulse * paid);
                solid.external_velocity_change = solid.external_velocity_change + data_[body].expected_change;
            }
        } else {
            state.velocity = velocity_between(body, state.pose, data_[body].next_pose, dt);
        }
        solid.predicted_velocity = state.velocity + solid.external_velocity_change;
        solid.velocity = state.velocity;
        solid.max_displacement_m = static_cast<float>(speed_of(body, state.velocity) * dt);
    }
}

void Bodies::cancel_step() {
    for (size_t body = 0; body < states_.size(); ++body) {
        Solid& solid = solids_.items[body];
        states_[body].velocity = solid.last_velocity;
        solid.end = solid.start;
    }
}

std::vector<Contact> Bodies::contacts(std::span<const ContactBody> bodies, double dt) const {
    std::vector<Contact> found;
    for (size_t body = 0; body < bodies.size(); ++body) {
        if (data_[body].probes.empty()) continue;
        const Box box = box_of(body, states_[body].pose);
        for (size_t other = 0; other < bodies.size(); ++other) {
            if (other == body || (bodies[body].mass == 0 && bodies[other].mass == 0)) continue;
            const double closing = speed_of(body, bodies[body].velocity - Twist{bodies[other].velocity.linear}) +
                                   speed_of(other, {vec3(0), bodies[other].velocity.angular});
            // In thicknesses of the thinnest free body. Resting contacts within it are kept, so that stacks do not
            // jitter.
            constexpr double contact_margin = 0.01;
            const double reach = 2 * closing * dt + contact_margin * thinnest_free_m_;
            if (!is_near(other, box, reach)) continue;
            find_contacts(solids_.on_host(), static_cast<int>(body), data_[body].probes, static_cast<int>(other),
                          static_cast<float>(reach), found);
        }
    }
    return found;
}

void Bodies::integrate(std::span<const LiquidImpulse> impulses, double dt) {
    const auto step = static_cast<float>(dt);
    std::vector<ContactBody> rigid;
    std::vector<Twist> velocity_changes(states_.size());
    for (size_t body = 0; body < states_.size(); ++body) {
        BodyState& state = states_[body];
        if (rigid.emplace_back(contact_body(body)).mass > 0) {
            const Twist external = solids_.items[body].external_velocity_change - state.contact_acceleration * step -
                                   data_[body].expected_change;
            velocity_changes[body] = external + take_liquid_impulse(body, impulses[body], rigid.back(), step);
            rigid.back().velocity = state.velocity + velocity_changes[body];
        }
    }
    take_added_masses(impulses);
    if (!std::isfinite(thinnest_free_m_)) return;
    contact_solver_.solve(rigid, contacts(rigid, dt), dt, thinnest_free_m_);
    for (size_t body = 0; body < states_.size(); ++body) {
        if (rigid[body].mass == 0) continue;
        BodyState& state = states_[body];
        // The part of the contact force that balances weight will persist in the next step. The rest was an impact.
        const Twist by_contacts = rigid[body].velocity - (state.velocity + velocity_changes[body]);
        const double persistent_fraction =
            speed_of(body, velocity_changes[body]) / (speed_of(body, by_contacts) + tiny);
        state.contact_acceleration = by_contacts * static_cast<float>(std::min(1.0, persistent_fraction) / dt);
        state.velocity = rigid[body].velocity;
        if (has_virtual_mass_) state.pending_impulse = after_contact(state.pending_impulse, rigid[body], by_contacts);
        if (const std::optional<vec3>& axle = scene_.bodies[body].axle) {
            const vec3 along = normalize(solids_.items[body].start.axes * *axle);
            state.velocity = {vec3(0), along * dot(along, state.velocity.angular)};
        }
        Pose& next = data_[body].next_pose;
        next.rotation = normalize(rotation_by(dvec3(state.velocity.angular) * dt) * rigid[body].centre.rotation *
                                  conjugate(data_[body].unit_mass.axes));
        next.position = rigid[body].centre.position + dvec3(state.velocity.linear) * dt -
                        next.rotation * data_[body].unit_mass.centre;
        solids_.items[body].end = frame_of(next);
        solids_.items[body].max_displacement_m =
            static_cast<float>(speed_of(body, velocity_between(body, state.pose, next, 1)));
    }
}

void Bodies::end_step(std::span<const LiquidImpulse> impulses) {
    for (size_t body = 0; body < states_.size(); ++body) {
        Solid& solid = solids_.items[body];
        // The particles collided with an immovable wall. A body of finite mass recoils, and gets a smaller impulse.
        const float mass_ratio = impulses[body].added_mass * solid.inverse_mass;
        const Twist hits = impulses[body].impulse * (1 / (has_virtual_mass_ ? max(1, mass_ratio) : 1 + mass_ratio));
        states_[body].pending_impulse = solid.is_free() ? states_[body].pending_impulse + hits : Twist{};
        if (!solid.is_free()) states_[body].liquid_acceleration = {};
        if (has_arrived(body)) controls_[body].target->pose = data_[body].next_pose;
        states_[body].pose = data_[body].next_pose;
        solid.start = solid.end;
    }
}

float Bodies::max_speed_near(const Box& liquid, double dt) const {
    const Twist frame{frame_velocity()};
    double fastest = 0;
    for (size_t body = 0; body < states_.size(); ++body) {
        const double speed = speed_of(body, states_[body].velocity - frame);
        if (is_near(body, liquid, speed * dt)) fastest = std::max(fastest, speed);
    }
    return static_cast<float>(fastest);
}

}  // namespace decant

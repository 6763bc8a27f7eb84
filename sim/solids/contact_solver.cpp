#include "sim/solids/contact_solver.hpp"

#include <BulletCollision/NarrowPhaseCollision/btPersistentManifold.h>
#include <BulletDynamics/ConstraintSolver/btSequentialImpulseConstraintSolver.h>
#include <BulletDynamics/Dynamics/btRigidBody.h>

#include <deque>

namespace decant {
namespace {

/// Bullet's numbers are doubles or floats, as it was built.
btVector3 to_bullet(glm::vec<3, btScalar> v) { return {v.x, v.y, v.z}; }
dvec3 from_bullet(const btVector3& v) { return {v.x(), v.y(), v.z()}; }

btContactSolverInfo solver_settings() {
    btContactSolverInfo settings;
    settings.m_timeStep = 1;
    settings.m_numIterations = 40;
    // In the solver's units, squared. Bullet stops early once no impulse changes by more.
    constexpr double residual_tolerance = 1e-14;
    settings.m_leastSquaresResidualThreshold = residual_tolerance;
    settings.m_solverMode = SOLVER_USE_2_FRICTION_DIRECTIONS;
    settings.m_splitImpulse = 1;
    settings.m_splitImpulsePenetrationThreshold = 0;  // penetration is never resolved with velocity
    settings.m_splitImpulseTurnErp = 1;
    return settings;
}

}  // namespace

struct ContactSolver::Engine : btSequentialImpulseConstraintSolver {};

ContactSolver::ContactSolver() : engine_(std::make_unique<Engine>()) {}
ContactSolver::~ContactSolver() = default;

void ContactSolver::solve(std::span<ContactBody> bodies, std::span<const Contact> contacts, double dt,
                          double length_unit) {
    if (contacts.empty()) return;
    // The unit of time is the step, and the unit of mass is that of the heaviest body.
    const double speed_unit = length_unit / dt;
    const double mass_unit = std::ranges::max(bodies, {}, &ContactBody::mass).mass;
    std::deque<btRigidBody> rigid;
    std::vector<btCollisionObject*> objects;
    for (const ContactBody& body : bodies) {
        btRigidBody& added = rigid.emplace_back(body.mass / mass_unit, nullptr, nullptr,
                                                to_bullet(body.inertia / (mass_unit * squared(length_unit))));
        const glm::dquat& turn = body.centre.rotation;
        if (body.mass == 0) added.setCollisionFlags(btCollisionObject::CF_KINEMATIC_OBJECT);
        added.setFlags(0);
        // With BT_THREADSAFE, the solver finds a kinematic body by this index, which a btCollisionWorld would set.
        added.setWorldArrayIndex(static_cast<int>(objects.size()));
        added.setCenterOfMassTransform(
            btTransform(btQuaternion(turn.x, turn.y, turn.z, turn.w), to_bullet(body.centre.position / length_unit)));
        added.setLinearVelocity(to_bullet(dvec3(body.velocity.linear) / speed_unit));
        added.setAngularVelocity(to_bullet(dvec3(body.velocity.angular) * dt));
        objects.push_back(&added);
    }
    std::deque<btPersistentManifold> manifolds;
    std::vector<btPersistentManifold*> manifold_list;
    for (const Contact& contact : contacts) {
        btManifoldPoint point(btVector3(0, 0, 0), btVector3(0, 0, 0), to_bullet(contact.normal),
                              contact.gap / length_unit);
        point.m_positionWorldOnB = to_bullet(dvec3(contact.point) / length_unit);
        point.m_positionWorldOnA = point.m_positionWorldOnB + point.m_normalWorldOnB * point.m_distance1;
        point.m_combinedFriction = std::sqrt(bodies[contact.body].friction * bodies[contact.other].friction);
        manifold_list.push_back(
            &manifolds.emplace_back(&rigid[contact.body], &rigid[contact.other], 0, BT_LARGE_FLOAT, BT_LARGE_FLOAT));
        manifolds.back().addManifoldPoint(point, true);
    }
    engine_->solveGroup(objects.data(), static_cast<int>(objects.size()), manifold_list.data(),
                        static_cast<int>(manifold_list.size()), nullptr, 0, solver_settings(), nullptr, nullptr);
    for (size_t index = 0; index < bodies.size(); ++index) {
        if (bodies[index].mass == 0) continue;
        const btQuaternion turn = rigid[index].getOrientation();
        bodies[index].centre = {from_bullet(rigid[index].getCenterOfMassPosition()) * length_unit,
                                glm::dquat(turn.w(), turn.x(), turn.y(), turn.z())};
        bodies[index].velocity = {from_bullet(rigid[index].getLinearVelocity()) * speed_unit,
                                  from_bullet(rigid[index].getAngularVelocity()) / dt};
    }
}

}  // namespace decant

#include "sim/sph/liquid_solver.hpp"

#include "sim/solids/device_solids.hpp"
#include "sim/sph/advection.hpp"
#include "sim/sph/interactions.hpp"
#include "sim/sph/particle_store.hpp"
#include "sim/sph/pressure.hpp"
#include "sim/sph/viscosity.hpp"

namespace decant::DECANT_TARGET {
namespace {

void zero_motion(const Fields& fields) {
    launch(
        "calm", fields.count, DECANT_KERNEL(int i) {
            fields.position[i].w = 0;
            fields.velocity[i].xyz = vec3(0);
        });
}

void drag_along(const Fields& fields, const Stirrer& stirrer) {
    launch(
        "stir", fields.count, DECANT_KERNEL(int i) {
            const vec3 across = cross(fields.position[i].xyz - stirrer.point, stirrer.direction);
            const float share = saturate(1 - dot(across, across) / squared(stirrer.radius));
            fields.velocity[i].xyz += (stirrer.velocity - fields.velocity[i].xyz) * share;
        });
}

float mean_compression(const Fields& fields, Tally<Sum>& tally) {
    const auto slots = tally.start(1);
    launch_lanes(
        "measure compression", fields.count, DECANT_KERNEL(int i) {
            slots.put(0, to_fixed(sum_of_lanes(greater(load(fields.velocity + i).w - 1.0F, Real(0.0F)))));
        });
    return from_fixed(tally.totals(0, 1)[0]) / static_cast<float>(fields.count);
}

class Solver final : public LiquidSolver {
public:
    Solver(float spacing, std::span<const Box> drains) : store_(spacing) {
        drains_.upload(drains);
        store_.replace({});
    }

    Acceleration accelerate(const Step& step, const SolidSet& solids) override {
        const PushSlots pushes = start_pushes(solids);
        Acceleration result;
        if (store_.count() > 0) {
            result = step.method == SolverMethod::dfsph ? accelerate_dfsph(step, solids, pushes)
                                                        : accelerate_mueller(step, solids, pushes);
            push_bodies(fields_, step, pushes);
        }
        result.pushes = collect_pushes(step);
        return result;
    }

    Movement move(const Step& step, const SolidSet& solids, const Particles& emitted) override {
        float body_travel = 0;
        for (const Solid& solid : solids.items) body_travel = std::max(body_travel, solid.travel_m);
        store_.expose(fields_);
        const PushSlots pushes = start_pushes(solids);
        advect(fields_, step, body_travel, {drains_.data(), static_cast<int>(drains_.size())}, pushes,
               counts_.start(removal_kinds));
        const std::vector<int64_t> removed = counts_.totals(0, removal_kinds);
        Movement result{static_cast<int>(removed[lost]), static_cast<int>(removed[drained]),
                        static_cast<int>(removed[non_finite]), collect_pushes(step)};
        store_.update(result.lost + result.drained + result.non_finite, emitted);
        return result;
    }

    void stir(const Stirrer& stirrer) override {
        store_.expose(fields_);
        drag_along(fields_, stirrer);
        store_.update(0, {});
    }

    void calm() override {
        store_.expose(fields_);
        zero_motion(fields_);
        store_.update(0, {});
    }

    void set_particles(const Particles& particles) override { store_.replace(particles); }
    [[nodiscard]] Particles particles() const override { return store_.to_host(); }
    [[nodiscard]] ParticleView view() const override { return store_.view(); }
    [[nodiscard]] const Survey& survey() const override { return store_.survey(); }

private:
    /// Bender and Koschier 2017, algorithm 1.
    Acceleration accelerate_dfsph(const Step& step, const SolidSet& solids, PushSlots pushes) {
        using Goal = PressureSolver::Goal;
        find_neighbours(step);
        touch_walls<DfsphKernels>(fields_, step, pushes);
        interact<DfsphKernels>(fields_, step);
        pull_surface(fields_, step);
        coupling_.begin(fields_, step, std::ranges::any_of(solids.items, &Solid::inverse_mass));
        const auto divergence = pressure_.solve(fields_, step, Goal::no_divergence, coupling_);
        apply_forces(fields_, step);
        apply_kick(fields_);
        if (step.is_thick) viscosity_.solve(fields_, step);
        const auto density = pressure_.solve(fields_, step, Goal::constant_density, coupling_);
        apply_kick(fields_);
        return {density.mean_error, divergence.iterations + density.iterations, {}};
    }

    /// Müller, Charypar and Gross 2003, section 3.
    Acceleration accelerate_mueller(const Step& step, const SolidSet&, PushSlots pushes) {
        find_neighbours(step);
        touch_walls<MuellerKernels>(fields_, step, pushes);
        interact<MuellerKernels>(fields_, step);
        pull_surface(fields_, step);
        apply_forces(fields_, step);
        apply_kick(fields_);
        if (step.is_thick) viscosity_.solve(fields_, step);
        return {mean_compression(fields_, counts_), 0, {}};
    }

    void find_neighbours(const Step& step) {
        store_.expose(fields_);
        store_.lend_idle_arrays(fields_);
        const size_t padded = round_up_to_lanes(fields_.count) + 1;
        fields_.first_contact = first_contact_.discard_and_resize(padded);
        fields_.second_contact = second_contact_.discard_and_resize(padded);
        fields_.surface_stress = surface_stress_.discard_and_resize(padded);
        fields_.gradient = gradient_.discard_and_resize(padded);
        fields_.kick = kick_.discard_and_resize(padded);
        fields_.flow = flow_.discard_and_resize(padded);
        fields_.plain_kick = plain_kick_.discard_and_resize(padded);
        fields_.least_kick = least_kick_.discard_and_resize(padded);
        fields_.neighbours =
            search_.find(store_.cells(), fields_.position, fields_.count, neighbour_radius * step.spacing);
    }

    PushSlots start_pushes(const SolidSet& solids) {
        fields_.solids = solids_.upload(solids);
        return {pushes_.start(fields_.solids.count * PushSlots::per_body)};
    }

    [[nodiscard]] std::vector<LiquidPush> collect_pushes(const Step& step) const {
        const std::vector<int64_t> totals = pushes_.totals(0, fields_.solids.count * PushSlots::per_body);
        std::vector<LiquidPush> pushes;
        for (size_t first = 0; first < totals.size(); first += PushSlots::per_body) {
            const int64_t* slots = totals.data() + first;
            pushes.push_back(PushSlots::decode(step, [slots](int slot) { return slots[slot]; }));
        }
        return pushes;
    }

    ParticleStore store_;
    Fields fields_;
    DeviceSolids solids_;
    Buffer<Box> drains_;
    NeighbourSearch search_;
    PressureSolver pressure_;
    ViscositySolver viscosity_;
    BodyCoupling coupling_;
    Tally<Sum> pushes_;
    Tally<Sum> counts_;
    Buffer<Record> surface_stress_, gradient_, kick_, flow_;
    Buffer<float> plain_kick_, least_kick_;
    Buffer<Record> first_contact_, second_contact_;
};

}  // namespace

std::unique_ptr<LiquidSolver> make_liquid_solver(float spacing, std::span<const Box> drains) {
    return std::make_unique<Solver>(spacing, drains);
}

}  // namespace decant::DECANT_TARGET

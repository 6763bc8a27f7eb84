#pragma once

#include "sim/solids/device_solids.hpp"
#include "sim/sph/advection.hpp"
#include "sim/sph/particle_store.hpp"
#include "sim/sph/probes.hpp"

namespace decant::DECANT_TARGET {

inline void zero_velocity_and_pressure(const Fields& fields) {
    launch(
        "zero velocities", fields.count, DECANT_KERNEL(int i) {
            fields.positions[i].pressure = fields.pressures_pa[i] = 0;
            fields.projections[i].pressure_gradient = vec3(0);
            fields.velocities[i].velocity = vec3(0);
        });
}

inline void apply_stirrer(const Fields& fields, const Stirrer& stirrer) {
    launch(
        "stir", fields.count, DECANT_KERNEL(int i) {
            const vec3 across = cross(fields.positions[i].position - stirrer.point, stirrer.direction);
            const float weight = saturate(1 - dot(across, across) / squared(stirrer.radius));
            fields.velocities[i].velocity += (stirrer.velocity - fields.velocities[i].velocity) * weight;
        });
}

/// What every method does alike: it stores particles, finds their neighbours and removes those that leave.
class ParticleSolver : public LiquidSolver {
public:
    ParticleSolver(float spacing, std::span<const Box> drains, const LiquidTable& liquids = {})
        : store_(spacing, liquids.count) {
        if (liquids.count > 1) liquids_.upload({&liquids, 1});
        drains_.upload(drains);
        store_.replace({});
    }

    void stir(const Stirrer& stirrer) override {
        apply_stirrer(attributes(), stirrer);
        store_.update(0, {});
    }

    void bring_to_rest() override {
        zero_velocity_and_pressure(attributes());
        store_.update(0, {});
    }

    std::vector<LiquidSample> sample(std::span<const vec3> points, const SolidSet& solids) override {
        Fields fields = attributes();
        fields.solids = solids_.upload(solids);
        const int count = static_cast<int>(points.size());
        const vec3* places = sample_points_.upload(points);
        LiquidSample* samples = samples_.discard_and_resize(count);
        sample_liquid(fields, store_.cells(), view().spacing, store_.frame_velocity, places, samples, count);
        sample_air(fields.solids, places, samples, count);
        return samples_.to_host(count);
    }

    void set_particles(const Particles& particles) override { store_.replace(particles); }
    void set_frame_velocity(vec3 velocity) override { store_.frame_velocity = velocity; }
    [[nodiscard]] Particles particles() const override { return store_.to_host(); }
    [[nodiscard]] ParticleView view() const override { return store_.view(); }
    [[nodiscard]] const ParticleStatistics& statistics() const override { return store_.statistics(); }

protected:
    [[nodiscard]] const HashCells& cells() const { return store_.cells(); }
    [[nodiscard]] Drains drains() const { return {drains_.data(), static_cast<int>(drains_.size())}; }

    void revert_particles() { store_.revert(); }

    virtual void sample_air(const Solids&, const vec3*, LiquidSample*, int) const {}

    void find_neighbours(Fields& fields, const StepParameters& step, const SolidSet& solids) {
        bind(fields);
        const bool has_thin_walls =
            std::ranges::any_of(solids.items, [&](const Solid& solid) { return is_thin_wall(solid, step.spacing); });
        for (int k = 0; k < 2; ++k)
            fields.thin_walls[k] = has_thin_walls ? thin_walls_[k].discard_and_resize(fields.padded_count()) : nullptr;
        fields.wall_drag = wall_drag_.discard_and_resize(fields.padded_count());
        fields.neighbours = search_.find(cells(), fields.positions, fields.count, neighbour_radius * step.spacing);
    }

    ImpulseAccumulator begin_impulses(Fields& fields, const SolidSet& solids) {
        fields.solids = solids_.upload(solids);
        return {impulses_.start(fields.solids.count * ImpulseAccumulator::slots_per_body)};
    }

    [[nodiscard]] std::vector<LiquidImpulse> read_impulses(const StepParameters& step, const SolidSet& solids) const {
        return ImpulseAccumulator::read(impulses_, step, static_cast<int>(solids.items.size()));
    }

    Advection begin_advection(Fields& fields, const SolidSet& solids, std::span<const Nozzle> nozzles) {
        float max_body_displacement = 0;
        for (const Solid& solid : solids.items)
            max_body_displacement = std::max(max_body_displacement, solid.max_displacement_m);
        bind(fields);
        return {max_body_displacement,
                drains(),
                {nozzles.empty() ? nullptr : nozzles_.upload(nozzles), static_cast<int>(nozzles.size())},
                begin_impulses(fields, solids),
                removals_.start(removal_kinds)};
    }

    AdvectionResult end_advection(const StepParameters& step, const SolidSet& solids, const Particles& emitted) {
        const std::vector<int64_t> removed = removals_.totals(0, removal_kinds);
        AdvectionResult result{static_cast<int>(removed[lost]), static_cast<int>(removed[drained]),
                               static_cast<int>(removed[non_finite]), read_impulses(step, solids)};
        store_.update(result.lost + result.drained + result.non_finite, emitted);
        return result;
    }

private:
    void bind(Fields& fields) const {
        store_.bind(fields);
        fields.liquids = liquids_.data();
    }

    [[nodiscard]] Fields attributes() const {
        Fields fields;
        bind(fields);
        return fields;
    }

    ParticleStore store_;
    DeviceSolids solids_;
    Buffer<LiquidTable> liquids_;
    Buffer<Box> drains_;
    Buffer<Nozzle> nozzles_;
    Buffer<WallDrag<>> wall_drag_;
    Buffer<WallPlane<>> thin_walls_[2];
    NeighbourSearch search_;
    Buffer<vec3> sample_points_;
    Buffer<LiquidSample> samples_;
    Reduction<Sum> impulses_;
    Reduction<Sum> removals_;
};

}  // namespace decant::DECANT_TARGET

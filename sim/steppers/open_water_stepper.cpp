#include "sim/steppers/liquid_stepper.hpp"

namespace decant {
namespace {

class OpenWaterStepper final : public LiquidStepper {
public:
    OpenWaterStepper(const SimulationParts& parts, const SimulationState& state)
        : LiquidStepper(parts, state),
          extent_(scene_extent(scene_)),
          waves_(DECANT_DISPATCH(parts.backend, make_wave_solver(scene_, bodies_.solids(), state.time, state.waves))) {}

    double longest_step(double time, double limit) override {
        return bodies_.limit_step(time, std::min(waves_->longest_step(), limit), extent_, scene_.liquid.spacing);
    }

    void step(const TimeStep& step, AdvanceResult& result) override {
        const std::vector<LiquidImpulse> impulses = waves_->compute_impulses(bodies_.solids(), step.dt);
        add_impulses(impulses, result);
        bodies_.integrate(impulses, step.dt);
        bodies_.end_step(std::vector<LiquidImpulse>(impulses.size()));
        waves_->move(bodies_.solids(), step.end, step.is_last);
        if (whitewater_solver_->is_idle()) return;
        whitewater_solver_->set_bounds(bodies_.bounds());
        whitewater_solver_->update(step.start, step.end, bodies_.solids(), waves_->view());
    }

    void stir(const Stirrer& stirrer) override { waves_->disturb(stirrer.point, stirrer.radius); }

    void save(SimulationState& state) const override {
        state.waves = waves_->state();
        state.whitewater = LiquidStepper::whitewater();
    }

    [[nodiscard]] ParticleView view() const override { return {.spacing = scene_.liquid.spacing}; }

    [[nodiscard]] std::shared_ptr<const WaterField> water(bool stays_on_device) const override {
        return std::make_shared<WaterField>(waves_->field(stays_on_device));
    }

    [[nodiscard]] std::vector<WhitewaterParticle> whitewater() const override {
        std::vector<WhitewaterParticle> all = waves_->drops();
        std::ranges::copy(LiquidStepper::whitewater(), std::back_inserter(all));
        return all;
    }

private:
    Box extent_;  ///< of the scene
    std::unique_ptr<WaveSolver> waves_;
};

}  // namespace

std::unique_ptr<LiquidStepper> make_open_water_stepper(const SimulationParts& parts, const SimulationState& state) {
    return std::make_unique<OpenWaterStepper>(parts, state);
}

}  // namespace decant

#include "tests/support.hpp"

namespace decant {
namespace {

TEST(FreeBodies, IceFloatsInTheGlassAndAStoneSinks) {
    Scene scene = scene_of(R"("bodies": [{"shape": {"type": "glass"}, "fill": 2.4e-4},
        {"shape": {"type": "box", "size": [0.025, 0.025, 0.025]}, "position": [0, 0.08, 0], "density": 917},
        {"shape": {"type": "sphere", "radius": 0.012}, "position": [0.018, 0.08, 0], "density": 2600}])");
    std::vector<double> heights;
    for (const float x : {-0.014F, -0.0135F, -0.013F}) {
        scene.bodies[1].position.x = x;
        Simulation simulation(scene, test_backend());
        simulation.advance_to(3);
        heights.push_back(simulation.poses()[1].position.y);
        EXPECT_NEAR(simulation.poses()[2].position.y, 0.012, 0.004);
        const std::vector<dvec3> forces = simulation.advance_to(3.5).forces;
        EXPECT_NEAR(forces[1].y / (917 * cubed(0.025) * 9.81), 1, 0.1);
        EXPECT_NEAR((forces[0] + forces[1] + forces[2]).y / (-2.4e-4 * 9810), 1, 0.03);
    }
    // Each splash is chaotic, so the median is judged.
    std::ranges::sort(heights);
    const double level = (2.4e-4 + 0.917 * cubed(0.025) + 4 * pi / 3 * cubed(0.012)) / (pi * squared(0.035));
    EXPECT_NEAR(heights[1], level - 0.417 * 0.025, 0.005);
}

TEST(FreeBodies, IceDoesNotStickToAWall) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [
        {"shape": {"type": "tank", "size": [0.07, 0.1, 0.07]}, "fill": 3e-4},
        {"shape": {"type": "box", "size": [0.025, 0.025, 0.025]}, "position": [0.0224, 0.0545, 0], "density": 800}])"),
                          test_backend());
    simulation.advance_to(1.5);
    const dvec3 force = simulation.advance_to(2.5).forces[1] / (800 * cubed(0.025) * 9.81);
    EXPECT_LT(distance(force, dvec3(0, 1, 0)), 0.05);
}

TEST(FreeBodies, ALightCubeRisesFromTheFloor) {
    for (const std::string x : {"0", "0.0224"}) {
        Simulation simulation(
            scene_of(R"("bodies": [{"shape": {"type": "tank", "size": [0.07, 0.1, 0.07]}, "fill": 3e-4},
            {"shape": {"type": "box", "size": [0.025, 0.025, 0.025]}, "density": 850, "position": [)" +
                     x + ", 0.0126, 0]}]"),
            test_backend());
        simulation.advance_to(3);
        EXPECT_GT(simulation.poses()[1].position.y, 0.04) << x;
    }
}

TEST(FreeBodies, IceRisesInAGlassThatStandsFree) {
    Simulation simulation(load_scene("ice").scene, test_backend());
    simulation.advance_to(4);
    // The level is at 80 mm, and one cube may lie under the others. On the floor it would be at 25 to 33 mm.
    for (const size_t cube : {1, 2, 3}) EXPECT_GT(simulation.poses()[cube].position.y, 0.038) << cube;
}

TEST(FreeBodies, AGentleWaveUnderABoatThrowsNoSpray) {
    for (const float density : {600.0F, 601.0F, 602.0F}) {
        Scene scene = load_scene("boat").scene;
        scene.bodies[0].density = density;
        Simulation simulation(scene, test_backend());
        for (int frame = 2; frame <= 8; ++frame) {
            simulation.advance_to(0.1 * frame);
            const auto is_spray = [](const auto& particle) { return particle.position.y > 0.085F; };
            EXPECT_LT(std::ranges::count_if(simulation.particles().positions, is_spray), 10) << simulation.time();
        }
    }
}

TEST(FreeBodies, StackAndRestInsideAContainer) {
    Simulation simulation(scene_of(R"("bodies": [{"shape": {"type": "tank", "size": [0.1, 0.2, 0.1]}},
        {"shape": {"type": "box", "size": [0.05, 0.02, 0.05]}, "position": [0, 0.03, 0], "density": 700},
        {"shape": {"type": "cylinder", "radius": 0.02, "height": 0.02}, "position": [0.004, 0.09, 0], "density": 2000}])"),
                          test_backend());
    simulation.advance_to(1.5);
    EXPECT_NEAR(simulation.poses()[1].position.y, 0.01, 0.001);
    EXPECT_NEAR(simulation.poses()[2].position.y, 0.03, 0.001);
}

TEST(FreeBodies, AGlassStandsUntilItIsKnockedOver) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.006}, "bodies": [
        {"shape": {"type": "glass"}, "position": [0, 0.003, 0], "fill": 2e-4, "density": 2500, "friction": 1},
        {"shape": {"type": "sphere", "radius": 0.015}, "position": [-0.08, 0.1, 0],
         "keyframes": [{"time": 0.5}, {"time": 0.9, "position": [0.08, 0.1, 0]}]},
        {"shape": {"type": "plane"}, "friction": 1}])"),
                          test_backend());
    simulation.advance_to(0.5);
    EXPECT_LT(distance(simulation.poses()[0].position, dvec3(0, 0.003, 0)), 5e-4);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    simulation.advance_to(2);
    EXPECT_LT(std::abs((simulation.poses()[0].rotation * dvec3(0, 1, 0)).y), 0.2);
    EXPECT_LT(count_inside(simulation, 0), simulation.totals().seeded / 2);
}

TEST(Lathe, AFunnelPassesItsLiquidToTheBowlBelow) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [
        {"shape": {"type": "lathe", "profile": [[0.012, 0], [0.012, 0.02], [0.05, 0.07]]}, "position": [0, 0.06, 0], "fill": 8e-5},
        {"shape": {"type": "lathe", "profile": [[0, 0], [0.03, 0.005], [0.05, 0.04], [0.04, 0.09]], "stem": 0.05}}])"),
                          test_backend());
    simulation.advance_to(2);
    EXPECT_EQ(simulation.totals().seeded, 640);
    EXPECT_GE(count_inside(simulation, 1), 630);
    EXPECT_LT(centre_of(simulation.particles()).y, 0.03);
}

/// The mean speed of a 1 cm film on a steep slope, over Nusselt's g h² / 3ν.
double film_speed_over_nusselt(double viscosity) {
    Scene scene =
        scene_of(R"("gravity": [10, -0.2, 0], "liquid": {"preset": "honey", "surface_tension": 0, "spacing": 0.002},
        "bodies": [{"shape": {"type": "plane"}}], "blocks": [{"min": [-0.04, 0, -0.04], "max": [0.04, 0.01, 0.04]}])");
    scene.liquid.viscosity = static_cast<float>(viscosity);
    Simulation simulation(scene, test_backend());
    simulation.advance_to(0.15);
    const Particles particles = simulation.particles();
    double sum = 0;
    int count = 0;
    for (size_t k = 0; k < particles.size(); ++k) {
        if (length(xz_of(particles.positions[k].position)) > 0.012) continue;
        sum += particles.velocities[k].velocity.x;
        ++count;
    }
    return sum / count / (10 * 1e-4 / (3 * viscosity / 1420));
}

TEST(Viscosity, AHoneyFilmRunsAtNusseltsSpeed) {
    for (const double viscosity : {10.0, 20.0}) EXPECT_NEAR(film_speed_over_nusselt(viscosity), 1, 0.1) << viscosity;
}

// Rayleigh: a drop of radius r oscillates with the period 2π √(ρ r³ / 8σ), and is round twice in each.
TEST(Tension, AStretchedDropRingsAtRayleighsFrequency) {
    Scene scene = scene_of(R"("gravity": [0, 0, 0], "liquid": {"spacing": 0.0005, "viscosity": 0.1},
        "blocks": [{"min": [-0.003, -0.003, -0.003], "max": [0.003, 0.003, 0.003]}])");
    const double period = 2 * pi * std::sqrt(1000 * (3 * cubed(0.006) / (4 * pi)) / (8 * 0.072));
    Simulation rounding(scene, test_backend());
    rounding.advance_to(4 * period);
    SimulationState state = rounding.state();
    for (auto& particle : state.particles.positions) particle.position *= vec3(1 / 1.03F, squared(1.03F), 1 / 1.03F);
    scene.liquid.viscosity = 0.001F;
    Simulation simulation(scene, test_backend(), state);
    const auto is_prolate = [&] {
        double excess = 0;
        for (const auto& particle : simulation.particles().positions)
            excess += 3 * squared(particle.position.y) - dot(particle.position, particle.position);
        return excess > 0;
    };
    std::vector<double> round_at;
    std::vector<float> speeds;
    for (bool was_prolate = true; simulation.time() < 15 * period;) {
        simulation.advance_to(simulation.time() + period / 20);
        if (is_prolate() == was_prolate) continue;
        was_prolate = !was_prolate;
        round_at.push_back(simulation.time());
        speeds.push_back(rms_speed_of(simulation.particles()));
    }
    ASSERT_GE(round_at.size(), 21);
    EXPECT_NEAR((round_at[6] - round_at[0]) / 3 / period, 1, 0.15);
    // After ten cycles real water keeps three quarters of its speed. This holds the known damping.
    EXPECT_GT(speeds[20], 0.25 * speeds[0]);
    EXPECT_LT(speeds[20], speeds[0]);
}

TEST(Wetting, ADropSpreadsFurtherTheSmallerItsContactAngle) {
    std::vector<float> heights;
    for (const std::string angle : {"30", "90", "150"}) {
        Simulation simulation(
            scene_of(R"("liquid": {"spacing": 0.0004, "viscosity": 0.02, "contact_angle": )" + angle + R"(},
            "bodies": [{"shape": {"type": "plane"}}], "blocks": [{"min": [-0.0016, 0, -0.0016], "max": [0.0016, 0.0032, 0.0016]}])"),
            test_backend());
        simulation.advance_to(0.15);
        heights.push_back(centre_of(simulation.particles()).y);
    }
    EXPECT_LT(heights[0], 0.9 * heights[1]);
    EXPECT_LT(heights[1], 0.9 * heights[2]);
}

}  // namespace
}  // namespace decant

#include <numeric>

#include "sim/solids/mass.hpp"
#include "surface/simulated.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

Mesh mesh_of(const Simulation& simulation, const SurfaceSettings& settings = SurfaceSettings::fine(false),
             SurfaceKind kind = SurfaceKind::marching_cubes) {
    const View view(scene_camera(simulation.scene()), {640, 480});
    return make_surface_builder(kind, test_backend())->build(surface_input(simulation, view, settings)).mesh;
}

/// Whether one piece of the mesh reaches both heights.
bool joins(const Mesh& mesh, float top, float bottom) {
    std::vector<size_t> parents(mesh.positions.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root = [&](size_t vertex) {
        while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
        return vertex;
    };
    for (const glm::uvec3 triangle : mesh.triangles) {
        for (const int k : {1, 2}) parents[root(triangle[k])] = root(triangle.x);
    }
    std::vector<Box> pieces(parents.size(), Box::empty());
    for (size_t k = 0; k < parents.size(); ++k) pieces[root(k)] = pieces[root(k)].including(mesh.positions[k]);
    return std::ranges::any_of(pieces, [&](const Box& box) { return box.max.y > top && box.min.y < bottom; });
}

/// The volume of a closed mesh between two heights, by the divergence theorem.
double volume_between(const Mesh& mesh, float top, float bottom) {
    double volume = 0;
    for (const glm::uvec3 triangle : mesh.triangles) {
        const vec3 a = mesh.positions[triangle.x];
        const vec3 b = mesh.positions[triangle.y];
        const vec3 c = mesh.positions[triangle.z];
        volume += cross(b - a, c - a).y / 2 * std::clamp((a.y + b.y + c.y) / 3, bottom, top);
    }
    return volume;
}

Scene tap(const std::string& liquid, float radius, double flow, float fall) {
    Scene scene = scene_of(R"("liquid": {)" + liquid + R"(}, "emitters": [{"position": [0, 0, 0]}],
        "camera": {"position": [0, -0.06, 0.3], "target": [0, -0.06, 0]})");
    scene.emitters[0].radius = radius;
    scene.emitters[0].flow = flow;
    scene.bounds = Box{{-0.1F, -fall, -0.1F}, vec3(0.1F)};
    return scene;
}

TEST(Streams, ATapsColumnIsWholeAndNarrowsAsBernoulliSays) {
    for (const auto& [spacing_m, flow] : {std::pair("0.002", 3e-5), std::pair("0.004", 7e-5)}) {
        Simulation simulation(tap(std::string(R"("spacing": )") + spacing_m, 0.01F, flow, 0.15F), test_backend());
        // It falls freely from the end of the nozzle.
        const double start = -1.5 * simulation.scene().liquid.spacing;
        const auto speed_at = [start, flow = flow](double y) {
            return std::sqrt(squared(flow / (pi * 1e-4)) + 2 * 9.81 * (start - y));
        };
        for (const double time : {0.5, 0.6, 0.7}) {
            simulation.advance_to(time);
            const Mesh mesh = mesh_of(simulation);
            EXPECT_TRUE(joins(mesh, -0.005F, -0.12F)) << spacing_m;
            for (const float top : {-0.03F, -0.06F, -0.09F}) {
                const double bernoulli = flow * (speed_at(top - 0.03) - speed_at(top)) / 9.81;
                EXPECT_NEAR(std::sqrt(volume_between(mesh, top, top - 0.03F) / bernoulli), 1, 0.15) << spacing;
            }
        }
    }
}

TEST(Streams, HoneyFallsAsOneThread) {
    Simulation simulation(tap(R"("preset": "honey", "spacing": 0.0015)", 0.005F, 1e-5, 0.11F), test_backend());
    simulation.advance_to(0.6);
    EXPECT_TRUE(joins(mesh_of(simulation), -0.005F, -0.1F));
}

TEST(Streams, AThinOneBreaksIntoDropsFurtherDown) {
    Simulation simulation(tap("", 0.006F, 3e-5, 0.9F), test_backend());
    simulation.advance_to(0.6);
    const Mesh mesh = mesh_of(simulation);
    EXPECT_TRUE(joins(mesh, -0.005F, -0.12F));
    EXPECT_FALSE(joins(mesh, -0.005F, -0.7F));
}

TEST(Streams, TheScreenSpaceMeshHasThemTooAndObeysItsSettings) {
    Scene scene = tap("", 0.006F, 3e-5, 0.15F);
    Simulation simulation(scene, test_backend());
    simulation.advance_to(0.5);
    const Mesh mesh = mesh_of(simulation, {}, SurfaceKind::screen_space);
    EXPECT_TRUE(joins(mesh, -0.005F, -0.12F));
    Box section = Box::empty();
    for (const vec3 point : mesh.positions) {
        if (std::abs(point.y + 0.09F) < 0.01F) section = section.including(point);
    }
    // Bernoulli gives 5.3 mm there. A sphere around each particle would make it 9.5.
    EXPECT_LT(section.size().x, 1.55 * 0.0053);
    scene.render.screen_space.screen_spacing = 1;
    const Simulation finer(scene, test_backend(), simulation.state());
    EXPECT_GT(mesh_of(finer, {}, SurfaceKind::screen_space).triangles.size(), 4 * mesh.triangles.size());
}

TEST(Streams, ThePourJoinsGlassToBasinAndKeepsItsVolume) {
    Simulation simulation(load_scene("pour").scene, test_backend());
    for (int frame = 20; frame <= 36; ++frame) {
        simulation.advance_to(0.1 * frame);
        const Mesh mesh = mesh_of(simulation);
        EXPECT_NEAR(mass_properties(mesh).volume / 2e-4, 1, 0.05) << simulation.time();
        if (frame < 25 || frame > 31) continue;
        EXPECT_TRUE(joins(mesh, 0.09F, 0.01F)) << simulation.time();
        EXPECT_TRUE(joins(mesh_of(simulation, {}), 0.09F, 0.01F)) << simulation.time();
    }
}

/// How far a vertex lies from the tangent plane of the nearest one of another mesh, at most.
float greatest_gap(const Mesh& mesh, const Mesh& other) {
    float greatest = 0;
    for (const vec3 point : mesh.positions) {
        const auto nearest =
            std::ranges::min_element(other.positions, {}, [&](vec3 each) { return dot(each - point, each - point); });
        greatest =
            std::max(greatest, std::abs(dot(point - *nearest, other.normals[nearest - other.positions.begin()])));
    }
    return greatest;
}

TEST(Flicker, AStillGlassKeepsItsSurfaceFromFrameToFrame) {
    Simulation simulation(scene_of(R"("bodies": [{"shape": {"type": "glass"}, "fill": 1e-4}])"), test_backend());
    simulation.advance_to(2);
    Mesh last = mesh_of(simulation, {});
    for (int frame = 1; frame <= 10; ++frame) {
        simulation.advance_to(2 + frame / 30.0);
        Mesh mesh = mesh_of(simulation, {});
        EXPECT_LT(greatest_gap(mesh, last), 0.1F * 0.004F) << frame;
        last = std::move(mesh);
    }
}

TEST(Flicker, ASteadyStreamKeepsItsWidthFromFrameToFrame) {
    Simulation simulation(tap("", 0.01F, 7e-5, 0.15F), test_backend());
    std::vector<double> widths;
    for (int frame = 15; frame <= 45; ++frame) {
        simulation.advance_to(frame / 30.0);
        widths.push_back(std::sqrt(volume_between(mesh_of(simulation, {}), -0.06F, -0.08F)));
    }
    EXPECT_LT(std::ranges::max(widths) / std::ranges::min(widths), 1.2);
}

TEST(Films, OneThinnerThanAParticleIsWholeAndHasItsVolume) {
    const Scene scene = scene_of(R"("bodies": [{"shape": {"type": "plane"}}])");
    SimulationState state;
    Random random(1);
    for (int k = 0; k < 400; ++k) {
        const vec3 place = (vec3(ivec3(k % 20, 0, k / 20)) + random.in_cube(0.2F)) * 0.0064F;
        state.particles.add({place.x, 0.002F, place.z}, vec3(0), k);
    }
    const Mesh mesh = mesh_of(Simulation(scene, test_backend(), state));
    EXPECT_NEAR(mass_properties(mesh).volume / (400 * cubed(0.004)), 1, 0.15);
    EXPECT_EQ(mesh.triangles.size(), 2 * mesh.positions.size() - 4) << "Euler's count for one piece with no holes";
}

TEST(Meniscus, ClimbsAWallThatItWetsAndShunsOneThatItDoesNot) {
    const auto rise = [](float angle) {
        Scene scene =
            scene_of(R"("bodies": [{"shape": {"type": "tank", "size": [0.06, 0.06, 0.06]}, "fill": 1.008e-4}])");
        scene.bodies[0].contact_angle = angle;
        const Mesh mesh = mesh_of(Simulation(scene, test_backend()));
        float at_wall = 0;
        float in_middle = 0;
        for (const vec3 point : mesh.positions) {
            if (std::abs(point.z) > 0.01F) continue;
            if (point.x > 0.0299F) at_wall = std::max(at_wall, point.y);
            if (std::abs(point.x) < 0.01F) in_middle = std::max(in_middle, point.y);
        }
        return at_wall - in_middle;
    };
    // Landau and Lifshitz: the height is the capillary length times √(2 (1 - sin θ)).
    const float height = 0.00271F * std::sqrt(2 - std::sqrt(2.0F));
    EXPECT_NEAR((rise(45) - rise(90)) / height, 1, 0.25);
    EXPECT_NEAR((rise(90) - rise(135)) / height, 1, 0.25);
}

}  // namespace
}  // namespace decant

#include <map>
#include <set>

#include "sim/solids/mass.hpp"
#include "surface/builder.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

constexpr float spacing = 0.01F;
constexpr std::array all_kinds = {SurfaceKind::height_field, SurfaceKind::marching_cubes, SurfaceKind::screen_space};
const SolidSet no_solids;

/// Every edge is used once in each direction, and the triangles at each vertex form one fan.
testing::AssertionResult is_closed_manifold(const Mesh& mesh) {
    std::vector<std::map<unsigned, unsigned>> fans(mesh.positions.size());
    for (const glm::uvec3 triangle : mesh.triangles) {
        for (int k = 0; k < 3; ++k) {
            if (!fans[triangle[k]].emplace(triangle[(k + 1) % 3], triangle[(k + 2) % 3]).second) {
                return testing::AssertionFailure() << "an edge is used twice in one direction";
            }
        }
    }
    for (auto& fan : fans) {
        if (fan.size() < 3) return testing::AssertionFailure() << "a vertex has no fan";
        const unsigned first = fan.begin()->first;
        unsigned next = first;
        while (fan.contains(next)) next = fan.extract(next).mapped();
        if (next != first || !fan.empty()) return testing::AssertionFailure() << "a fan is open or split";
    }
    return testing::AssertionSuccess();
}

Particles random_cloud(unsigned seed) {
    Random random(seed);
    const int count = 1 << seed % 12;
    const float half = spacing * std::cbrt(static_cast<float>(count)) * random.uniform(0.4F, 1.1F);
    const vec3 centre = random.in_cube(1);
    Particles particles;
    for (int k = 0; k < count; ++k) particles.add(centre + random.in_cube(half), {1, -2, 3}, k);
    return particles;
}

Surface build(SurfaceKind kind, const SurfaceInput& input, Backend backend = test_backend()) {
    return make_surface_builder(kind, backend)->build(input);
}

Surface build(SurfaceKind kind, const Simulation& simulation, Backend backend = test_backend()) {
    return build(kind,
                 {simulation.view(), simulation.solids(), {0, 1, 0}, {scene_camera(simulation.scene()), {640, 360}}},
                 backend);
}

TEST(MarchingCubes, RandomCloudsGiveClosedOutwardManifolds) {
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, test_backend());
    for (unsigned seed = 0; seed < 36; ++seed) {
        const Particles cloud = random_cloud(seed);
        const SurfaceSettings settings{Random(seed).uniform(cloud.size() > 100 ? 0.5F : 0.2F, 0.8F),
                                       static_cast<int>(seed % 7), true};
        const Mesh mesh =
            builder->build({.particles = view_of(cloud, spacing), .solids = no_solids, .settings = settings}).mesh;
        ASSERT_FALSE(mesh.triangles.empty()) << seed;
        ASSERT_TRUE(is_closed_manifold(mesh)) << seed;
        EXPECT_GT(mass_properties(mesh).volume, 0) << seed;
        for (const vec3 velocity : mesh.velocities) ASSERT_LT(distance(velocity, vec3(1, -2, 3)), 1e-3) << seed;
        ASSERT_EQ(mesh.velocities.size(), mesh.positions.size());
    }
}

TEST(Builders, AParticleAKilometreAwayAddsOnlyItsOwnDrop) {
    Particles cloud = random_cloud(9);
    const vec3 centre = centre_of(cloud);
    const View view({centre + vec3(0, 0, 0.5F), centre, 35}, {320, 240});
    const Particles near = cloud;
    cloud.add(centre + vec3(600, 500, -600), vec3(0), 0);
    for (const SurfaceKind kind : all_kinds) {
        const size_t before = build(kind, {view_of(near, spacing), no_solids, {0, 1, 0}, view}).mesh.triangles.size();
        const size_t after = build(kind, {view_of(cloud, spacing), no_solids, {0, 1, 0}, view}).mesh.triangles.size();
        EXPECT_GE(after, before);
        EXPECT_LE(after, before + 100);
        EXPECT_TRUE(build(kind, {view_of({}, spacing), no_solids}).mesh.triangles.empty());
    }
}

TEST(MarchingCubes, LeavesOutNoParticleHoweverFarAway) {
    Particles cloud = random_cloud(6);
    const Particles near = cloud;
    for (const float x : {-4e4F, 9e4F}) {
        for (const auto& particle : near.positions) cloud.add(particle.position + vec3(x, 0, 0), {x, 0, 0}, 0);
    }
    for (const Backend backend : all_backends()) {
        const Mesh mesh =
            build(SurfaceKind::marching_cubes,
                  {.particles = view_of(cloud, spacing), .solids = no_solids, .settings = SurfaceSettings::fine(true)},
                  backend)
                .mesh;
        EXPECT_TRUE(is_closed_manifold(mesh));
        std::set<long> places;
        for (size_t k = 0; k < mesh.positions.size(); ++k) {
            places.insert(std::lround(mesh.positions[k].x / 1e4));
            ASSERT_NEAR(mesh.velocities[k].x, mesh.positions[k].x, 10);
        }
        EXPECT_EQ(places, std::set<long>({-4, 0, 9}));
    }
}

TEST(Builders, StillWaterIsLevelFlatAndWithinItsGlass) {
    Simulation simulation(scene_of(R"("bodies": [{"shape": {"type": "glass", "thickness": 0.001}, "fill": 1.5e-4}],
        "camera": {"position": [0, 0.3, 0.05], "target": [0, 0.04, 0]})"),
                          test_backend());
    simulation.advance_to(1);
    const float level = 1.5e-4F / (pi * squared(0.035F));
    for (const SurfaceKind kind : all_kinds) {
        const Mesh mesh = build(kind, simulation).mesh;
        Box top = Box::empty();
        float widest = 0;
        float contact_line = 0;
        for (const vec3 point : mesh.positions) {
            widest = std::max(widest, std::hypot(point.x, point.z));
            if (std::hypot(point.x, point.z) > 0.0345F) contact_line = std::max(contact_line, point.y);
            if (std::hypot(point.x, point.z) < 0.02F && point.y > level / 2) top = top.including(point);
        }
        SCOPED_TRACE(surface_kind_names[static_cast<size_t>(kind)]);
        EXPECT_NEAR(top.centre().y, level, 0.002);
        EXPECT_LT(top.size().y, 0.001);
        if (kind == SurfaceKind::screen_space) continue;
        EXPECT_TRUE(is_closed_manifold(mesh));
        EXPECT_NEAR(widest, 0.035, 0.0005);
        // The edge is not rounded off. A real meniscus of 80° rises by 0.47 mm.
        EXPECT_NEAR(contact_line, top.centre().y + 0.00047, 0.0008);
        EXPECT_NEAR(mass_properties(mesh).volume / 1.5e-4, 1, 0.05);
    }
}

TEST(HeightField, ASunkenBodyLeavesNoDentAndNoDrops) {
    const Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.203, 0.3, 0.197]}, "fill": 0.0075},
        {"shape": {"type": "box", "size": [0.08, 0.08, 0.08]}, "position": [0, 0.08, 0]}])"),
                                test_backend());
    const Surface surface = build(SurfaceKind::height_field, simulation);
    for (size_t k = 0; k < surface.wetted.size(); ++k) {
        if (surface.wetted[k] > 0) continue;
        ASSERT_NEAR(surface.mesh.positions[k].y, 0.2, 0.006);
    }
}

TEST(Builders, ConserveVolumeInMidPourOnEveryBackEnd) {
    Simulation simulation(load_scene("pour", {"liquid.spacing=0.005"}).scene, Backend::cpu);
    simulation.advance_to(2.9);
    for (const SurfaceKind kind : all_kinds) {
        SCOPED_TRACE(surface_kind_names[static_cast<size_t>(kind)]);
        const MassProperties reference = mass_properties(build(kind, simulation, Backend::cpu).mesh);
        // A curtain from the glass down to the basin would multiply the volume.
        if (kind != SurfaceKind::screen_space) {
            EXPECT_NEAR(reference.volume / simulation.scene().bodies[0].fill, 1, 0.2);
        }
        for (const Backend backend : device_backends()) {
            EXPECT_NEAR(mass_properties(build(kind, simulation, backend).mesh).area / reference.area, 1, 0.005);
        }
    }
}

TEST(ScreenSpace, TrianglesFaceTheEyeFromInsideASplashAndReachPastTheScreen) {
    for (const unsigned seed : {8U, 10U, 11U, 23U}) {
        const Particles cloud = random_cloud(seed);
        const View view({centre_of(cloud), centre_of(cloud) + vec3(1, 0.2F, 0), 50}, {320, 200});
        const Surface surface = build(SurfaceKind::screen_space, {view_of(cloud, spacing), no_solids, {0, 1, 0}, view});
        Box image = Box::empty();
        for (const glm::uvec3 triangle : surface.mesh.triangles) {
            const auto pixel = [&](int k) { return view.project(surface.mesh.positions[triangle[k]]); };
            ASSERT_GT(cross(pixel(1) - pixel(0), pixel(2) - pixel(0)).z, -0.05F) << seed;
            ASSERT_GE(view.project(surface.far_side[triangle.x].position).z, pixel(0).z - 1e-6F);
            image = image.including(pixel(0));
        }
        EXPECT_GT(image.min.z, 0);
        EXPECT_TRUE(image.min.x < 0 && image.max.x > 320) << seed;
    }
}

}  // namespace
}  // namespace decant

#include <fmt/format.h>

#include "sim/files/io/files.hpp"
#include "sim/files/models/model.hpp"
#include "sim/files/models/repair.hpp"
#include "sim/solids/distance.hpp"
#include "sim/solids/mass.hpp"
#include "sim/solids/shape_mesh.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

using Corners = std::vector<vec3>;

Corners corners_of(const Shape& shape, const Pose& pose = {}) {
    const Mesh mesh = shape_mesh(shape);
    Corners corners;
    for (const glm::uvec3 triangle : mesh.triangles) {
        for (int k = 0; k < 3; ++k) corners.push_back(pose.to_world(mesh.positions[triangle[k]]));
    }
    return corners;
}

class Models : public testing::Test {
protected:
    Models() {
        std::filesystem::create_directories(folder);
        setenv("XDG_CACHE_HOME", folder.c_str(), 1);
    }
    ~Models() override { std::filesystem::remove_all(folder); }

    /// The shape's keys for an OBJ file in which no triangles share a vertex.
    std::string mesh_keys(const Corners& corners) {
        std::string text;
        for (size_t k = 0; k < corners.size(); ++k) {
            text += fmt::format("v {} {} {}\n{}", corners[k].x, corners[k].y, corners[k].z,
                                k % 3 == 2 ? "f -3 -2 -1\n" : "");
        }
        const std::filesystem::path path = unused_path(folder / "model.obj");
        write_file(path, text);
        return fmt::format(R"("type": "mesh", "file": "{}")", path.string());
    }

    Shape loaded(const Corners& corners) {
        return scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [{"shape": {)" + mesh_keys(corners) + "}}]")
            .bodies[0]
            .shape;
    }

    const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / fmt::format("decant-models-{}", getpid());
};

TEST_F(Models, TheDistanceFieldIsRightForFlippedDuplicateAndMissingTriangles) {
    const Shape ball{.type = ShapeType::sphere, .radius = 0.05F, .profile = {}};
    const vec3 centre(3, -1, 2);
    const Corners whole = corners_of(ball, {centre});
    Corners inside_out(whole.rbegin(), whole.rend());
    Corners mixed = whole;
    for (size_t k = 0; k < mixed.size(); k += 9) std::swap(mixed[k], mixed[k + 1]);
    Corners doubled = whole;
    std::ranges::copy(inside_out, std::back_inserter(doubled));
    const Corners holed(whole.begin() + 3 * 96 * 5, whole.end());
    for (const Corners& corners : {whole, inside_out, mixed, doubled, holed}) {
        const Shape shape = loaded(corners);
        const DistanceField& field = shape.model->field;
        Random random(1);
        for (int sample = 0; sample < 2000; ++sample) {
            const vec3 offset = random.in_cube(0.055F);
            ASSERT_NEAR(field.lattice.sample(field.distances.data(), centre + offset).distance, length(offset) - 0.05F,
                        corners.size() < whole.size() || length(offset) < 0.02F ? 0.005 : 0.001);
        }
        EXPECT_NEAR(mass_properties(shape).volume / (4 * pi / 3 * cubed(0.05)), 1, 0.02);
        for (size_t k = 0; k < shape.model->mesh.normals.size(); ++k) {
            ASSERT_GT(dot(shape.model->mesh.normals[k], shape.model->mesh.positions[k] - centre), 0.045F);
        }
    }
}

TEST_F(Models, OverlappingPiecesMakeOneSolidWithItsOwnPrincipalAxes) {
    const Shape cube{.size = vec3(0.06F), .profile = {}};
    const glm::dquat turn = pose_of(dvec3(0), {20, 30, 40}).rotation;
    Corners corners = corners_of(cube, {dvec3(0), turn});
    std::ranges::copy(corners_of(cube, {turn * dvec3(0.04, 0, 0), turn}), std::back_inserter(corners));
    const MassProperties mass = mass_properties(loaded(corners));
    EXPECT_NEAR(mass.volume / (0.1 * 0.06 * 0.06), 1, 0.02);
    const dvec3 fractions = conjugate(mass.axes) * (turn * dvec3(1, 0, 0));
    EXPECT_NEAR(dot(fractions * fractions, mass.inertia) / (mass.volume * squared(0.06) / 6), 1, 0.03);
}

TEST_F(Models, AWallThinnerThanACellHasItsTrueMass) {
    const Shape tray{
        .type = ShapeType::tank, .size = {0.1F, 0.04F, 0.06F}, .thickness = 2e-4F, .base = 3e-4F, .profile = {}};
    const MassProperties exact = mass_properties(tray);
    const MassProperties model = mass_properties(loaded(corners_of(tray)));
    EXPECT_NEAR(model.volume / exact.volume, 1, 0.01);
    EXPECT_LT(distance(model.centre, exact.centre), 2e-4);
    EXPECT_NEAR(length(model.inertia) / length(exact.inertia), 1, 0.02);
}

TEST_F(Models, AThinPlateSinksOrRisesByItsTrueDensity) {
    const std::string plate = mesh_keys(corners_of({.size = {0.03F, 5e-4F, 0.03F}, .profile = {}}));
    for (const double density : {2700, 400}) {
        Simulation simulation(scene_of(fmt::format(R"("liquid": {{"spacing": 0.005}}, "bodies": [
            {{"shape": {{{}}}, "position": [0, 0.035, 0], "rotation": [0, 0, 70], "density": {}}},
            {{"shape": {{"type": "glass"}}, "fill": 2.8e-4}}])",
                                                   plate, density)),
                              test_backend());
        simulation.advance_to(1);
        EXPECT_GT((simulation.poses()[0].position.y - 0.035) * (density < 1000 ? 1 : -1), 0.005) << density;
    }
}

TEST_F(Models, ConvexPiecesMakeAContainerUnlessParticlesPassTheirSeams) {
    const auto capacity_with = [&](float seam) {
        Corners corners = corners_of({.size = {0.07F, 0.004F, 0.07F}, .profile = {}}, {{0, -0.002, 0}});
        for (int side = 0; side < 4; ++side) {
            const Pose turned = pose_of(dvec3(0), {0, 90 * side, 0});
            std::ranges::copy(corners_of({.size = {0.004F, 0.06F, 0.06F - seam}, .profile = {}},
                                         {turned.to_world({0.032F, 0.03F, 0}), turned.rotation}),
                              std::back_inserter(corners));
        }
        return cavity_volume(loaded(corners));
    };
    EXPECT_NEAR(capacity_with(0.003F) / cubed(0.06), 1, 0.05);
    EXPECT_LT(capacity_with(0.02F) / cubed(0.06), 0.05);
}

TEST_F(Models, AShakenMeshCupKeepsItsLiquidHoweverThinItsWall) {
    const Shape cup{
        .type = ShapeType::glass, .radius = 0.03F, .height = 0.14F, .thickness = 1e-4F, .base = 1e-4F, .profile = {}};
    Corners surface = corners_of({.size = {0.055F, 0.14F, 0.055F}, .profile = {}}, {{0, 0.07, 0}});
    for (size_t k = surface.size(); k > 0; k -= 3) {
        const auto first = surface.begin() + static_cast<ptrdiff_t>(k) - 3;
        if (std::all_of(first, first + 3, [](vec3 corner) { return corner.y > 0.1F; })) surface.erase(first, first + 3);
    }
    EXPECT_TRUE(contains_text(
        parse_scene(R"({"version": 1, "bodies": [{"shape": {)" + mesh_keys(surface) + "}}]}").warnings.at(0),
        "thickness"));
    for (const std::string& keys : {mesh_keys(corners_of(cup)), mesh_keys(surface) + R"(, "thickness": 0.0005)"}) {
        for (const Backend backend : all_backends()) {
            Simulation simulation(
                scene_of(R"("liquid": {"spacing": 0.007}, "bodies": [{"shape": {)" + keys + R"(}, "fill": 1e-4,
                "keyframes": [{"time": 0.1, "position": [0.02, 0.01, 0]}, {"time": 0.2, "position": [0, 0, 0.01]}]}])"),
                backend);
            EXPECT_EQ(simulation.view().count, 292);
            simulation.advance_to(backend != Backend::emulated ? 4 : 0.25);
            EXPECT_EQ(count_inside(simulation, 0), 292) << keys;
            if (backend != Backend::emulated) {
                EXPECT_LT(rms_speed_of(simulation.particles()), 0.03);
            }
        }
    }
}

TEST_F(Models, MillimetresGetAWarningWithTheScaleAndZCanBeUp) {
    const std::string keys = mesh_keys(corners_of({.size = {20, 40, 80}, .profile = {}}));
    const auto load = [&](const std::string& more) {
        return parse_scene(R"({"version": 1, "bodies": [{"shape": {)" + keys + more + "}}]}");
    };
    EXPECT_TRUE(contains_text(load("").warnings.at(0), "\"scale\": 0.001"));
    const LoadedScene scaled = load(R"(, "scale": 0.001, "up": "z")");
    EXPECT_TRUE(scaled.warnings.empty());
    EXPECT_LT(distance(local_box(scaled.scene.bodies[0].shape).size(), vec3(0.02, 0.08, 0.04)), 1e-6);
}

TEST_F(Models, ACupOnItsSideIsToldWhichWayIsUp) {
    const Shape cup{.type = ShapeType::glass, .radius = 0.03F, .height = 0.08F, .thickness = 0.004F, .profile = {}};
    const auto error_with = [&](const Corners& corners, const std::string& keys) {
        return error_of([&] {
            scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [{"fill": 1e-4, "shape": {)" + mesh_keys(corners) +
                     keys + "}}]");
        });
    };
    const Corners z_up = corners_of(cup, pose_of(dvec3(0), {90, 0, 0}));
    EXPECT_TRUE(contains_text(error_with(z_up, ""), R"(set "up": "z")"));
    EXPECT_TRUE(contains_text(error_with(corners_of(cup), R"(, "up": "z")"), R"(set "up": "y")"));
    EXPECT_TRUE(contains_text(error_with(corners_of(cup, pose_of(dvec3(0), {0, 0, 90})), ""), "turn it in its file"));
    Corners open_box = corners_of(Shape());
    for (size_t k = open_box.size(); k > 0; k -= 3) {
        const auto first = open_box.begin() + static_cast<ptrdiff_t>(k) - 3;
        if (std::all_of(first, first + 3, [](vec3 corner) { return corner.z > 0; })) open_box.erase(first, first + 3);
    }
    EXPECT_TRUE(contains_text(error_with(open_box, ""), R"("thickness", and set "up": "z")"));
    EXPECT_TRUE(contains_text(error_with(corners_of(Shape()), ""), "a model with a hollow"));
}

TEST_F(Models, BuildingAFieldReportsItsProgress) {
    std::vector<double> heard;
    set_model_progress_listener([&](const std::string&, double done) { heard.push_back(done); });
    loaded(corners_of(Shape()));
    set_model_progress_listener({});
    ASSERT_GT(heard.size(), 20);
    EXPECT_TRUE(heard.front() == 0 && heard.back() == 1 && std::ranges::is_sorted(heard));
}

TEST_F(Models, TheCacheGivesTheSameFieldAndSurvivesDamage) {
    Mesh mesh = welded(corners_of(Shape()));
    const Lattice lattice = lattice_around(local_box(Shape()), 0.01F);
    const std::vector<float> made = cached_distance_field(mesh, lattice, 0).distances;
    const std::filesystem::path file = std::filesystem::directory_iterator(folder / "decant")->path();
    const auto long_ago = last_write_time(file) - std::chrono::hours(1);
    last_write_time(file, long_ago);
    EXPECT_EQ(cached_distance_field(mesh, lattice, 0).distances, made);
    EXPECT_EQ(last_write_time(file), long_ago);
    write_file(file, read_file(file, 1U << 30U).replace(100, 4, "junk"));
    EXPECT_EQ(cached_distance_field(mesh, lattice, 0).distances, made);
    EXPECT_NE(cached_distance_field(mesh, lattice, 0.01F).distances, made);
}

TEST_F(Models, TerrainTakesItsHeightsFromAPictureAndHoldsALake) {
    std::string pixels(9, '\xff');
    pixels[4] = 0;
    pixels[0] = '\x80';
    write_file(folder / "land.pgm", "P5 3 3 255\n" + pixels);
    const Scene scene = scene_of(fmt::format(R"("liquid": {{"spacing": 0.01}}, "bodies": [{{"fill": 1e-4, "shape":
        {{"type": "terrain", "file": "{}", "size": [0.2, 0.1, 0.2]}}}}])",
                                             (folder / "land.pgm").string()));
    Simulation simulation(scene, test_backend());
    const auto distance_at = [&](vec3 point) {
        return nearest_surface(simulation.solids().on_host(), point, 1).distance;
    };
    EXPECT_NEAR(distance_at({0.095F, 0.1F, 0.095F}), 0.003, 0.003);
    EXPECT_GT(distance_at({-0.1F, 0.1F, -0.1F}), 0.03);
    simulation.advance_to(0.5);
    EXPECT_EQ(count_inside(simulation, 0), 100);
}

TEST_F(Models, TheTapTurnsTheWheelOnItsAxleAndTheBoatFloatsDry) {
    Simulation mill(load_scene("wheel").scene, test_backend());
    mill.advance_to(1.5);
    const BodyState wheel = mill.state().bodies[0];
    EXPECT_LT(wheel.velocity.angular.z, -1);
    EXPECT_LT(distance(wheel.pose.to_world({0, 0, 0.1F}), vec3(0, 0.1, 0.1)), 1e-5);

    Simulation tub(load_scene("boat").scene, test_backend());
    tub.advance_to(1.5);
    EXPECT_GT(tub.poses()[0].position.y, 0.05);
    EXPECT_LT(count_inside(tub, 0), 10);
}

}  // namespace
}  // namespace decant

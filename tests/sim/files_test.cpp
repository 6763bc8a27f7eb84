#include "sim/files/io/base64.hpp"
#include "sim/files/models/model.hpp"
#include "sim/files/particles/particle_files.hpp"
#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

TEST(Checkpoint, AnyDamageIsRefused) {
    Checkpoint checkpoint{"{}", "{}", {}};
    checkpoint.state.particles.add({1, 2, 3}, {4, 5, 6}, 7);
    checkpoint.files = {{"/a.obj", "digest", "v 0 0 0"}};
    const std::string bytes = encode_checkpoint(checkpoint);
    EXPECT_EQ(decode_checkpoint(bytes, "file").state.particles.ids, std::vector<uint32_t>{7});
    for (size_t at = 0; at < bytes.size(); ++at) {
        std::string flipped = bytes;
        flipped[at] ^= 0x10;
        EXPECT_TRUE(error_of([&] { decode_checkpoint(flipped, "file"); }).starts_with("file: ")) << at;
        EXPECT_TRUE(error_of([&] { decode_checkpoint(bytes.substr(0, at), "file"); }).starts_with("file: ")) << at;
    }
}

TEST(Checkpoint, AStoredFileOfVersionOneResumes) {
    const Checkpoint stored = read_checkpoint(fixture("version-1.decant"));
    Simulation simulation(parse_scene(stored.scene_json).scene, test_backend(), stored.state);
    EXPECT_EQ(simulation.time(), 0.1);
    simulation.advance_to(0.2);
    EXPECT_EQ(count_inside(simulation, 0), 32);
}

TEST(Checkpoint, AStoredFileOfVersionTwoResumes) {
    const Checkpoint stored = read_checkpoint(fixture("version-2.decant"));
    Simulation simulation(parse_scene(stored.scene_json).scene, test_backend(), stored.state);
    EXPECT_EQ(simulation.state().waves.fields, stored.state.waves.fields);
    simulation.advance_to(1);
    EXPECT_NEAR(water_volume(simulation.scene(), simulation.state().waves), 6 * 5 * 4, 5);
}

TEST(Checkpoint, AStoredFileOfVersionThreeResumes) {
    const Checkpoint stored = read_checkpoint(fixture("version-3.decant"));
    EXPECT_EQ(stored.state.origin, vec3(1008, 0, 0));
    EXPECT_GT(std::ranges::max(stored.state.particles.pressures_pa), 100);
    Simulation simulation(parse_scene(stored.scene_json).scene, test_backend(), stored.state);
    simulation.advance_to(0.3);
    EXPECT_EQ(count_inside(simulation, 0), 48);
    EXPECT_NEAR(centre_of(simulation.particles()).x, 1008, 0.005);
}

TEST(Checkpoint, AStoredFileOfVersionSixResumesWithTheMeshInsideIt) {
    const std::string path = fixture("version-6.decant");
    const Checkpoint stored = read_checkpoint(path);
    ASSERT_FALSE(std::filesystem::exists(stored.files.at(0).path));
    Simulation simulation(scene_in(stored, path).scene, test_backend(), stored.state);
    EXPECT_EQ(simulation.scene().bodies[1].shape.model->mesh.triangles.size(), 4);
    simulation.advance_to(0.2);
    EXPECT_EQ(count_inside(simulation, 0), 30);
}

TEST(Checkpoint, AStoredFileOfVersionSevenIsAsleepAndKeepsItsWeight) {
    const std::string path = fixture("version-7.decant");
    const Checkpoint stored = read_checkpoint(path);
    Simulation simulation(scene_in(stored, path).scene, test_backend(), stored.state);
    const AdvanceResult result = simulation.advance_to(simulation.time() + 1);
    EXPECT_EQ(result.particle_steps, 0);
    EXPECT_NEAR(result.forces[0].y, -9.81 * 0.032, 0.01);
}

TEST(Checkpoint, AStoredFileOfVersionEightHasItsLastReadings) {
    const std::string path = fixture("version-8.decant");
    const Checkpoint stored = read_checkpoint(path);
    EXPECT_NEAR(stored.readings.forces.at(0).y, -9.81 * 0.032, 0.01);
    EXPECT_NEAR(stored.readings.pressures.at(0), 9810 * 0.02, 40);
    EXPECT_NEAR(stored.state.probe_pressures.at(0), 9810 * 0.02, 40);
    Simulation simulation(scene_in(stored, path).scene, test_backend(), stored.state);
    EXPECT_NEAR(simulation.advance_to(0.6).forces[0].y, -9.81 * 0.032, 0.01);
}

TEST(Scene, StoredFilesOfVersionOneOpenAndRun) {
    Simulation simulation(load_scene(fixture("version-1.json")).scene, test_backend());
    simulation.advance_to(0.2);
    EXPECT_EQ(count_inside(simulation, 0), 200);
    EXPECT_GT(simulation.totals().emitted, 0);
    EXPECT_EQ(Simulation(load_scene(fixture("version-1-waves.json")).scene, test_backend()).water()->sea_side, 16);
}

TEST(Base64, JoinsPaddedPiecesAndStopsAtOtherText) {
    EXPECT_EQ(from_base64(" YQ==\n YmM=ZG\r\nVm"), "abcdef");
    EXPECT_EQ(from_base64("YWJjZA</AppendedData>YQ=="), "abcd");
    EXPECT_EQ(from_base64("YWJjZ"), "abc");
    EXPECT_EQ(from_base64("YWJj\xff\xfe\xfd\xfc"), "abc");
    EXPECT_EQ(from_base64("===="), "");
}

TEST(Spacing, IsEstimatedFromAJitteredLatticeWithOutliers) {
    Random random(1);
    std::vector<dvec3> points = {dvec3(1000)};
    for (int k = 0; k < 12 * 12 * 12; ++k)
        points.emplace_back((vec3(ivec3(k % 12, k / 12 % 12, k / 144)) + random.in_cube(0.1F)) * 0.03F);
    EXPECT_NEAR(estimate_spacing(points), 0.03, 0.0015);
    EXPECT_EQ(estimate_spacing({dvec3(1), dvec3(1)}), 0);
}

}  // namespace
}  // namespace decant

#include "sim/scene/json_comments.hpp"
#include "sim/scene/recording.hpp"
#include "sim/scene/save.hpp"
#include "sim/solids/kinematic_mover.hpp"
#include "sim/state/live_edit.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

TEST(Saving, EveryBundledSceneLoadsBackTheSame) {
    for (const std::string& name : bundled_scene_names()) {
        Scene scene = load_scene(name, {"liquid.viscosity=0.123456789"}).scene;
        const bool needs_air = std::ranges::any_of(scene.emitters, &Emitter::air) ||
                               std::ranges::any_of(scene.bodies, [](const Body& body) { return body.air > 0; });
        if (scene.liquids.empty() && !needs_air) scene.solver.method = SolverMethod::mueller;
        const Scene again = parse_scene(scene_text(scene)).scene;
        EXPECT_EQ(again.bodies, scene.bodies) << name;
        EXPECT_EQ(again.blocks, scene.blocks) << name;
        EXPECT_EQ(again.liquid.viscosity, scene.liquid.viscosity);
        EXPECT_EQ(again.liquid.absorption, scene.liquid.absorption);
        EXPECT_EQ(again.solver.method, scene.solver.method);
        EXPECT_EQ(again.liquids.size(), scene.liquids.size());
        EXPECT_EQ(again.camera->position, scene.camera->position);
        EXPECT_EQ(again.emitters.size(), scene.emitters.size());
    }
}

TEST(Saving, AValueThatEqualsAnOverriddenDefaultIsKept) {
    const Scene scene = scene_of(R"("liquid": {"preset": "honey", "density": 1000}, "bodies": [
        {"shape": {"type": "tank", "size": [1, 1, 1], "thickness": 0.003}, "material": "glass", "color": [0.75, 0.75, 0.75],
         "position": [1, 0, 0], "keyframes": [{"time": 1, "position": [0, 0, 0]}]}])");
    const Scene again = checked_scene(scene).scene;
    EXPECT_EQ(again.liquid.density, 1000);
    EXPECT_EQ(again.bodies, scene.bodies);
}

TEST(Editing, LiquidMakesWayForANewBodyAndACopyIsFilled) {
    const Scene scene = load_scene("pour").scene;
    Simulation simulation(scene, test_backend());
    simulation.advance_to(0.8);
    Scene next = scene;
    Body ball{.name = "ball",
              .shape = {.type = ShapeType::sphere, .radius = 0.015F, .profile = {}},
              .contact_angle = 35,
              .axle = {},
              .keyframes = {}};
    ball.position = centre_of(simulation.particles());
    Body copy = scene.bodies[0];
    copy.name = "copy";
    copy.position.z = -0.2F;
    copy.keyframes.clear();
    next.bodies.insert(next.bodies.begin(), {ball, copy});

    Simulation edited(next, test_backend(), *carry_over(scene, simulation.state(), next));
    EXPECT_EQ(edited.poses()[2], simulation.poses()[0]);
    EXPECT_EQ(count_inside(edited, 1), 3125);
    EXPECT_EQ(count_inside(edited, 2), 3125);
    for (const auto& particle : edited.particles().positions)
        ASSERT_GT(distance(particle.position, ball.position), ball.shape.radius);
    edited.advance_to(0.82);
    EXPECT_LT(max_speed_of(edited.particles()), 1);

    next.liquid.spacing *= 2;
    EXPECT_FALSE(carry_over(scene, simulation.state(), next));
}

TEST(Editing, AMovedContainerTakesItsLiquidAlongAndOtherLiquidMakesWay) {
    const Scene scene = scene_of(R"("liquid": {"spacing": 0.006}, "bodies": [
        {"name": "cup", "shape": {"type": "glass", "radius": 0.02, "height": 0.12}, "position": [0.2, 0, 0]},
        {"name": "tank", "shape": {"type": "tank", "size": [0.1, 0.1, 0.1]}, "fill": 5e-4}],
        "blocks": [{"min": [0, 0, -1], "max": [1, 0.03, 1], "container": "cup"}])");
    const Simulation simulation(scene, test_backend());
    Scene next = scene;
    next.bodies[0].position = {0, 0.02F, 0};
    Simulation edited(next, test_backend(), *carry_over(scene, simulation.state(), next));
    edited.advance_to(0.3);
    EXPECT_EQ(count_inside(edited, 0), count_inside(simulation, 0));
    EXPECT_EQ(count_inside(edited, 1), simulation.view().count);
}

TEST(Editing, ABodyIsRefusedWhereSealedLiquidHasNoRoom) {
    const Scene scene = scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [
        {"shape": {"type": "tank", "size": [0.05, 0.05, 0.05], "lid": true}, "fill": 1.25e-4}])");
    Scene next = scene;
    next.bodies.push_back(
        scene_of(R"("bodies": [{"shape": {"type": "sphere", "radius": 0.015}, "position": [0, 0.025, 0]}])").bodies[0]);
    EXPECT_TRUE(contains_text(error_of([&] { carry_over(scene, Simulation(scene, test_backend()).state(), next); }),
                              "sealed and full"));
}

TEST(Saving, CommentsStayWithTheirValues) {
    const std::string earlier =
        "// A title\n{\"bodies\": [\n  /* Gone */ {\"name\": \"a\"},\n  {\"name\": \"b\",\n"
        "   \"fill\": 1, // \"Käse\" ¾\r\n   \"file\": \"http://c\"}]}\n// The end";
    const std::string text = "{\n \"bodies\": [\n  {\n   \"name\": \"b\",\n   \"fill\": 2\n  }\n ]\n}\n";
    const std::string saved = with_comments_of(earlier, text);
    EXPECT_EQ(saved,
              "// A title\n{\n /* Gone */\n \"bodies\": [\n  {\n   \"name\": \"b\",\n   // \"Käse\" ¾\n   \"fill\": 2\n"
              "  }\n ]\n}\n// The end\n");
    EXPECT_EQ(with_comments_of(saved, text), saved);
}

TEST(Recording, FewKeyframesFollowAPathThroughWholeTurns) {
    Body body = scene_of(R"("bodies": [{"rotation": [0, 80, 0]}])").bodies[0];
    std::vector<TimedPose> path;
    for (int tick = 0; tick <= 600; ++tick) {
        const double time = tick / 60.0;
        const double moving = std::min(time, 6.0);
        path.push_back({time,
                        {{0.1 * std::sin(moving), 0, 0},
                         angleAxis(2 * moving, normalize(dvec3(0.1, 1, 0.3))) * keyframed_pose(body, 0).rotation}});
    }
    body.keyframes = keyframes_along(body, path, 1e-3F);
    EXPECT_LT(body.keyframes.size(), 100);
    for (const auto& [time, pose] : path) {
        ASSERT_LT(distance(keyframed_pose(body, time).to_world(vec3(0.05F)), pose.to_world(vec3(0.05F))), 1e-3) << time;
    }
}

TEST(Hand, AHeldGlassRestsOnTheTableAndOnARimAndStopsAtAWall) {
    const Scene scene = load_scene("pour").scene;
    const SolidSet solids(scene.bodies);
    KinematicMover mover(scene, solids, 0);
    Pose pose = keyframed_pose(scene.bodies[0], 0);
    const auto carry_to = [&](dvec3 position) {
        for (int tick = 0; tick < 20; ++tick) pose = mover.move(solids, pose, {position, pose.rotation});
        return pose.position;
    };
    EXPECT_LT(distance(carry_to({-0.2, -0.1, 0}), dvec3(-0.2, 0.01, 0)), 2e-4);
    EXPECT_LT(distance(carry_to({0.02, 0.01, 0}), dvec3(-0.059 - 0.035, 0.01, 0)), 3e-4);
    carry_to({-0.1, 0.2, 0});
    carry_to({-0.057, 0.2, 0});
    EXPECT_NEAR(carry_to({-0.057, 0, 0}).y, 0.074 + 0.01, 3e-4);
}

TEST(Hand, MovesAPistonThatIsALittleTooWideAndAStrawThatAFingerRidesOn) {
    for (
        const std::string bodies : {
            R"({"shape": {"type": "cylinder", "radius": 0.0325, "height": 0.012}, "position": [0, 0.05, 0]},
                {"shape": {"type": "glass", "radius": 0.032, "height": 0.19}})",
            R"({"name": "straw", "shape": {"type": "lathe", "thickness": 0.001, "profile": [[0.005, 0], [0.005, 0.09]]}},
                {"parent": "straw", "shape": {"type": "sphere", "radius": 0.009}, "position": [0, 0.099, 0]})"}) {
        const Scene scene = scene_of(R"("bodies": [)" + bodies + "]");
        const SolidSet solids(scene.bodies);
        const Pose from = keyframed_pose(scene.bodies[0], 0);
        const Pose to{from.position + dvec3(0, 0.01, 0), from.rotation};
        EXPECT_LT(distance(KinematicMover(scene, solids, 0).move(solids, from, to).position, to.position), 1e-4)
            << bodies;
    }
}

}  // namespace
}  // namespace decant

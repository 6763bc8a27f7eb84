#include "sim/files/io/files.hpp"
#include "sim/scene/path_reader.hpp"
#include "sim/scene/save.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

std::vector<Keyframe> path_of(const std::string& table, UpAxis up = UpAxis::y) {
    return parse_path(table, {"arm.csv", up}, vec3(0));
}

vec3 turned(const Keyframe& key, vec3 vector) { return pose_of(dvec3(0), key.rotation).to_world(vector); }

TEST(Paths, EveryLoggersTableGivesTheSameMotion) {
    // Half a second on, the body is at (0.1, 0.2, 0.3), and has turned a quarter about z.
    const std::vector<std::string> tables = {
        "t,x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0,1\n0.5,0.1,0.2,0.3,0,0,0.7071,0.7071\n",
        "0 0 0 0 0 0 0 1\n.5 .1 .2 .3 0 0 .7071 .7071",
        "# timestamp tx ty tz qx qy qz qw\n1305031102.25 0 0 0 0 0 0 1\n1305031102.75 .1 .2 .3 0 0 .7071 .7071\n",
        // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): a long table takes several lines
        "sep=;\r\nTime [ms];QW;QX;QY;QZ;X [mm];Y [mm];Z [mm]\r\n"
        "0;1;0;0;0;0;0;0\r\n500;0,7071;0;0;0,7071;100;200;300\r\n",
        "\xEF\xBB\xBFtime\tpos_x\tpos_y\tpos_z\tvel_x\tquat_w\tquat_x\tquat_y\tquat_z\n0\t0\t0\t0\t9\t1\t0\t0\t0\n"
        "0.5\t0.1\t0.2\t0.3\t9\t-0.7071\t0\t0\t-0.7071\n",
        "%time,field.header.frame_id,field.pose.position.x,field.pose.position.y,field.pose.position.z,"
        "field.pose.orientation.x,field.pose.orientation.y,field.pose.orientation.z,field.pose.orientation.w\n"
        "1700000000000000000,map,0,0,0,0,0,0,1\n1700000000500000000,map,0.1,0.2,0.3,0,0,0.7071,0.7071\n",
        "t,x,y,z,qx,qy,qz,qw\n[ms],[mm],[mm],[mm],-,-,-,-\n0,0,0,0,0,0,0,1\n500,100,200,300,0,0,0.7071,0.7071\n",
        ",t,x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0,0,1\n1,0.5,0.1,0.2,0.3,0,0,0.7071,0.7071\n",
        "Take 3\nt (s) x (cm) y (cm) z (cm) qx qy qz qw\n0 0 0 0 0 0 0 1\n0.5 10 20 30 0 0 0.7071 0.7071\n"};
    for (const std::string& table : tables) {
        SCOPED_TRACE(table);
        const std::vector<Keyframe> keys = path_of(table);
        ASSERT_EQ(keys.size(), 2);
        EXPECT_EQ(keys[0].time, 0);
        EXPECT_NEAR(keys[1].time, 0.5, 1e-6);
        EXPECT_LT(distance(keys[1].position, vec3(0.1, 0.2, 0.3)), 1e-6);
        EXPECT_LT(distance(turned(keys[1], {1, 0, 0}), vec3(0, 1, 0)), 1e-5);
    }
}

TEST(Paths, ZUpTurnsPositionsAndRotationsAlike) {
    const Keyframe key = path_of("0,1,2,3,0,0,0.7071,0.7071", UpAxis::z)[0];
    EXPECT_EQ(key.position, vec3(1, 3, -2));
    EXPECT_LT(distance(turned(key, {0, 1, 0}), vec3(0, 1, 0)), 1e-5);
    EXPECT_LT(distance(turned(key, {1, 0, 0}), vec3(0, 0, -1)), 1e-5);
}

TEST(Paths, WhatIsUnclearIsRefusedWithItsLine) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"", "arm.csv: it has no rows"},
        {"t,x,y,z\n0,0,0,0\n1,0,nan,0\n", "arm.csv:3:"},
        {"t,x,y,z\n0,0,0,0\n1,0,0\n", "arm.csv:3: this row has 3 values"},
        {"t,x,y,z\n1,0,0,0\n0.5,1,0,0\n", "after the last"},
        {"t,x,y,z,roll,pitch,yaw\n0,0,0,0,0,0,0\n", "quaternion"},
        {"t,x,y,z,q0,q1,q2,q3\n0,0,0,0,1,0,0,0\n", "qx, qy, qz and qw"},
        {"t,x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0,0\n", "length of 0"},
        {"t,x,y,z,qx,qy,qz\n0,0,0,0,0,0,0\n", "no column is named qw"},
        {"t,x,y,z\ns,furlong,m,m\n0,0,0,0\n", "arm.csv:2:"},
        {"x,y,z\n0,0,0\n", "no column is named t"},
        {"t,left_x,left_y,left_z,right_x,right_y,right_z\n0,0,0,0,0,0,0\n", "could be x"},
        {"0,1,2,3,4,5,6\n", "7 values"}};
    for (const auto& wrong : cases) EXPECT_TRUE(contains_text(error_of([&] { path_of(wrong.first); }), wrong.second));
}

TEST(Paths, ABodyFollowsItsFileTheShortWayRoundAndIsSavedWithIt) {
    const std::string file = testing::TempDir() + "decant_path_test.csv";
    // From 170° to -170° about y, which is 20° through the half turn.
    write_file(file, "t,x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0.99619,0,0.08716\n1,0.2,0,0,0,-0.99619,0,0.08716\n");
    const Scene scene =
        scene_of(R"("bodies": [{"shape": {"type": "glass"}, "fill": 1e-5, "path": {"file": ")" + file + R"("}}])");
    Simulation simulation(scene, test_backend());
    simulation.advance_to(0.5);
    const Pose pose = simulation.poses()[0];
    EXPECT_LT(distance(pose.to_world(vec3(1, 0, 0)), vec3(-0.9, 0, 0)), 1e-4);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    EXPECT_FALSE(contains_text(scene_text(scene), "keyframes"));
    EXPECT_EQ(parse_scene(scene_text(scene)).scene.bodies, scene.bodies);
    std::filesystem::remove(file);
}

}  // namespace
}  // namespace decant

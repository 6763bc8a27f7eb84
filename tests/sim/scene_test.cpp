#include "sim/files/io/text_encoding.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

std::string error_of_text(const std::string& text) {
    return error_of([&] { parse_scene(text, "a.json"); });
}

TEST(SceneFile, BundledScenesLoadWithoutWarnings) {
    ASSERT_FALSE(bundled_scene_names().empty());
    for (const std::string& name : bundled_scene_names())
        EXPECT_EQ(load_scene(name).warnings, std::vector<std::string>()) << name;
}

TEST(SceneFile, UnknownKeyGivesPlaceAndSuggestion) {
    const std::string message = error_of_text("{\"version\": 1,\n \"liquid\": {\"spaceing\": 0.01}}");
    EXPECT_TRUE(message.starts_with("a.json:2:13: ")) << message;
    EXPECT_TRUE(contains_text(message, "\"spacing\""));
}

TEST(SceneFile, WrongValuesNameTheirCause) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {R"("liquid": {"spacing": -1})", "spacing"},
        {R"("liquid": {"preset": "hony"})", "honey"},
        {R"("gravity": [0, 1])", "gravity"},
        {R"("bodies": [{"shape": {"type": "sphere", "size": [1, 1, 1]}}])", "size"},
        {R"("bodies": [{"shape": {"type": "box"}, "fill": 1e-5}])", "fill"},
        {R"("bodies": [{"name": "twin"}, {"name": "twin"}])", "twin"},
        {R"("liquid": {"spacing": 1e-6}, "blocks": [{"min": [0, 0, 0], "max": [1, 1, 1]}])", "particles"},
        {R"("bodies": [{"keyframes": [{"time": 2}, {"time": 1}]}])", "time"}};
    for (const auto& [keys, cause] : cases)
        EXPECT_TRUE(contains_text(error_of([&keys = keys] { scene_of(keys); }), cause));
    EXPECT_TRUE(contains_text(error_of_text(R"({"version": 99})"), "99"));
    EXPECT_TRUE(contains_text(error_of_text(std::string(100000, '[')), "a.json"));
}

TEST(SceneFile, CommentsTrailingCommasAndEncodingsAreRead) {
    const std::string text = "// note\r\n{\"version\": 1, /* too */ \"duration\": 7,\r\n}";
    std::string wide = "\xff\xfe";
    for (const char letter : text) wide += {letter, '\0'};
    for (const std::string& form : {text, "\xef\xbb\xbf" + text, wide})
        EXPECT_EQ(parse_scene(to_utf8(form, "file")).scene.duration, 7);
}

TEST(SceneFile, OverridesReachAnyValue) {
    const Scene scene =
        load_scene("pour", {"liquid.preset=honey", "bodies.glass.fill=1e-4", "bodies.1.position=[1,2,3]"}).scene;
    EXPECT_EQ(scene.liquid.density, 1420);
    EXPECT_EQ(scene.bodies[0].fill, 1e-4);
    EXPECT_EQ(scene.bodies[1].position, vec3(1, 2, 3));
}

TEST(Keyframes, AnglesInterpolateAsNumbersAndValuesCarryOver) {
    const Body body = scene_of(R"("bodies": [{"position": [1, 0, 0], "keyframes": [
        {"time": 1, "rotation": [0, 0, 720], "ease": "linear"}, {"time": 2, "position": [3, 0, 0]}]}])")
                          .bodies[0];
    EXPECT_LT(distance(keyframed_pose(body, 0.125).to_world({1, 0, 0}), vec3(1, 1, 0)), 1e-5);
    EXPECT_NEAR(keyframed_pose(body, 1.5).position.x, 2, 1e-6);
    EXPECT_LT(keyframed_pose(body, 1.01).position.x, 1.001);
    EXPECT_EQ(keyframed_pose(body, 9).position.x, 3);
}

}  // namespace
}  // namespace decant

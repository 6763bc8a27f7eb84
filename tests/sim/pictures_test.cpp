#include <stb/stb_image_write.h>

#include "sim/files/pictures/picture_reader.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

using namespace std::string_literals;

constexpr int width = 40;
constexpr int height = 9;

void append_to_string(void* text, void* bytes, int count) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), count);
}

template <class Parse>
void expect_every_cut_refused(const std::string& bytes, const Parse& parse) {
    for (size_t kept = 0; kept < bytes.size(); ++kept) {
        ASSERT_TRUE(error_of([&] {
                        parse({std::string_view(bytes).substr(0, kept), "file"});
                    }).starts_with("file: "))
            << kept << " of " << bytes.size() << " bytes of " << bytes.substr(0, 2);
    }
}

TEST(Pictures, PgmHasItsHighByteFirstAndItsOwnWhite) {
    for (const std::string& bytes :
         {"P5 2 1 1000\n\x01\x02\x03\xe8"s, "P5\r\n# land\r\n2 1\r\n1000\r\n\x01\x02\x03\xe8"s,
          "P2\n2 1 # size\n1000\n258 1000"s}) {
        const GreyPicture picture = parse_grey_picture({bytes, "file"});
        EXPECT_EQ(picture.levels, (std::vector<uint16_t>{258, 1000}));
        EXPECT_EQ(picture.white, 1000);
    }
    EXPECT_EQ(parse_grey_picture({"P5 2 1 100\n\n ", "file"}).levels, (std::vector<uint16_t>{10, 32}));
    EXPECT_TRUE(contains_text(error_of([] { parse_grey_picture({"P2 1 1 9 10", "file"}); }), "above the greatest"));
    expect_every_cut_refused("P5 2 1 1000\n\x01\x02\x03\xe8", parse_grey_picture);
}

TEST(Pictures, AWholeOneIsReadAndAnyCutIsRefused) {
    std::vector<uint8_t> grey(width * height);
    for (size_t k = 0; k < grey.size(); ++k) grey[k] = static_cast<uint8_t>(k % width / 4 * 20);
    std::array<std::string, 5> files;
    stbi_write_bmp_to_func(append_to_string, files.data(), width, height, 1, grey.data());
    stbi_write_jpg_to_func(append_to_string, &files[1], width, height, 1, grey.data(), 100);
    stbi_write_png_to_func(append_to_string, &files[2], width, height, 1, grey.data(), 0);
    for (const int packs : {0, 1}) {
        stbi_write_tga_with_rle = packs;
        stbi_write_tga_to_func(append_to_string, &files[3 + packs], width, height, 1, grey.data());
    }
    for (const std::string& bytes : files) {
        const GreyPicture picture = parse_grey_picture({bytes, "file"});
        ASSERT_EQ(picture.size, ivec2(width, height));
        for (size_t k = 0; k < grey.size(); ++k) ASSERT_NEAR(picture.levels[k] * 255.0 / picture.white, grey[k], 2);
        expect_every_cut_refused(bytes, parse_grey_picture);
    }
}

TEST(Pictures, ACutEnvironmentIsRefusedAndDoesNotHang) {
    for (const int columns : {4, width}) {  // rows of under eight pixels are stored without runs
        const std::vector<vec3> light(columns * height, {0.5F, 2, 8});
        std::string bytes;
        stbi_write_hdr_to_func(append_to_string, &bytes, columns, height, 3, &light[0].x);
        EXPECT_EQ(parse_radiance_picture({bytes, "file"}).radiances, light);
        expect_every_cut_refused(bytes, parse_radiance_picture);
    }
}

}  // namespace
}  // namespace decant

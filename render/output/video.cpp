#include "render/output/video.hpp"

#include <fmt/format.h>

#include "sim/core/error.hpp"
#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"

namespace decant {
namespace {

/// ffmpeg's options for a format.
struct Encoding {
    std::string whole;
    std::string part;
    std::string join;
};

Encoding encoding_of(const std::filesystem::path& path, double fps) {
    // Players want 4:2:0 colour, which needs even sides. The tags say that the pictures are sRGB.
    // ffmpeg 7 takes the tags from the frames, and earlier ones from the options.
    const std::string for_players =
        "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,"
        "setparams=color_primaries=bt709:color_trc=iec61966-2-1 -pix_fmt yuv420p -colorspace bt709 "
        "-color_primaries bt709 -color_trc iec61966-2-1 -color_range tv ";
    const std::string ending = file_ending(path);
    if (ending == ".mp4") {
        // Frames that are stored out of order would overlap in time where two parts meet.
        const std::string h264 = for_players + "-c:v libx264 -preset fast -crf 18 -bf 0 ";
        return {h264 + "-movflags +faststart", h264 + "-f mp4", "-c copy -movflags +faststart"};
    }
    if (ending == ".webm") {
        const std::string vp9 = for_players + "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 ";
        return {vp9, vp9 + "-f webm", "-c copy"};
    }
    if (ending != ".gif") throw InputError(path.string() + ": a video's name must end in .mp4, .webm or .gif");
    // Players stretch a frame of under two hundredths of a second to a tenth, so a faster GIF drops frames instead.
    constexpr double max_gif_fps = 50;
    // A global palette would keep every frame in memory until the last.
    const std::string gif = "-vf " + (fps > max_gif_fps ? fmt::format("fps={}:eof_action=pass,", max_gif_fps) : "") +
                            "split[a][b];[a]palettegen=stats_mode=single[palette];"
                            "[b][palette]paletteuse=new=1:dither=bayer:bayer_scale=4";
    return {gif, "-c:v ffv1 -f nut", gif};
}

std::vector<std::string> words_of(const std::string& line) {
    std::vector<std::string> words;
    ByteReader reader(line, "ffmpeg");
    for (std::string_view word = reader.word(); !word.empty(); word = reader.word()) words.emplace_back(word);
    return words;
}

std::vector<std::string> from_raw_frames(ivec2 size, double fps, const std::string& encoding) {
    return words_of(fmt::format("-f rawvideo -pix_fmt rgb24 -s {}x{} -r {} -i - {}", size.x, size.y, fps, encoding));
}

}  // namespace

VideoWriter::VideoWriter(std::filesystem::path path, ivec2 size, double fps)
    : path_(std::move(path)), options_(from_raw_frames(size, fps, encoding_of(path_, fps).whole)) {}

VideoWriter::VideoWriter(std::filesystem::path part, const std::filesystem::path& whole, ivec2 size, double fps)
    : path_(std::move(part)), options_(from_raw_frames(size, fps, encoding_of(whole, fps).part)) {}

void VideoWriter::add(const Image& image) {
    if (!encoder_) encoder_.emplace(options_, path_);
    encoder_->write_input(
        {reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(glm::u8vec3)});
}

void VideoWriter::finish() {
    if (encoder_) encoder_->finish();
    encoder_.reset();
}

void join_video(std::span<const VideoPart> parts, const std::filesystem::path& whole, double fps) {
    std::string list = "ffconcat version 1.0\n";
    for (const VideoPart& part : parts) {
        list += fmt::format("file {}\nduration {:.6f}\n", part.file.filename().string(),
                            static_cast<double>(part.frames) / fps);
    }
    const std::filesystem::path list_file = absolute(parts.front().file).replace_filename("list.txt");
    write_file(list_file, list);
    std::vector<std::string> options = words_of(encoding_of(whole, fps).join);
    options.insert(options.begin(), {"-f", "concat", "-i", list_file});
    Ffmpeg(std::move(options), whole).finish();
}

}  // namespace decant

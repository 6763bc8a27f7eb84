#include "apps/commands/batch/films.hpp"

#include <utility>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"
#include "sim/scene/liquids.hpp"

namespace decant {
namespace {

struct AnimationFrame {
    std::vector<Mesh> families;
    std::vector<Pose> poses;
};

/// Visits a frame's arrays in the order of its file. `count` gives a list of structs its length.
template <class Count, class Array>
void transfer(AnimationFrame& frame, const Count& count, const Array& array) {
    array(frame.poses);
    count(frame.families);
    for (Mesh& mesh : frame.families) {
        array(mesh.positions);
        array(mesh.normals);
        array(mesh.velocities);
        array(mesh.triangles);
        count(mesh.vertex_data);
        for (VertexData& data : mesh.vertex_data) {
            array(data.name);
            array(data.values);
        }
    }
}

std::string encode(AnimationFrame frame) {
    std::string bytes;
    const auto count = [&](const auto& items) { append_bytes<uint64_t>(bytes, items.size()); };
    transfer(frame, count, [&](const auto& items) {
        count(items);
        bytes.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]);
    });
    return bytes;
}

AnimationFrame read_frame(const std::filesystem::path& file, const Scene& scene) {
    constexpr size_t max_bytes = size_t{16} << 30U;
    const std::string bytes = read_file(file, max_bytes);
    ByteReader reader(bytes, file);
    const auto count = [&](auto& items) {
        const auto size = reader.read<uint64_t>();
        reader.expect(size, 1);
        items.resize(size);
    };
    AnimationFrame frame;
    transfer(frame, count, [&](auto& items) {
        count(items);
        std::ranges::copy(reader.take(items.size(), sizeof items[0]), reinterpret_cast<char*>(items.data()));
    });
    if (frame.poses.size() != scene.bodies.size() || std::ssize(frame.families) > family_count(scene))
        reader.fail("this frame is of another scene");
    return frame;
}

}  // namespace

RunVideo::RunVideo(const RunPlan& plan)
    : plan_(plan),
      writer_(std::make_unique<VideoWriter>(plan.video, parse_size(plan.settings.size), plan.settings.fps)) {}

void RunVideo::add(const Image& image) {
    if (plan_.simulates && frames_in_part_++ == 0)
        writer_ = std::make_unique<VideoWriter>(parts().next_file(), plan_.video, parse_size(plan_.settings.size),
                                                plan_.settings.fps);
    writer_->add(image);
}

void RunVideo::end_part() {
    if (frames_in_part_ == 0) return;
    writer_->finish();
    parts().keep_next(std::exchange(frames_in_part_, 0));
}

void RunVideo::finish() {
    if (!plan_.simulates) return writer_->finish();
    end_part();
    std::vector<VideoPart> pieces;
    for (const FilmParts::Part& part : parts().parts()) pieces.push_back({part.file, part.end - part.first});
    if (!pieces.empty()) join_video(pieces, plan_.video, plan_.settings.fps);
}

FilmParts& RunVideo::parts() {
    return parts_ ? *parts_ : parts_.emplace(plan_.parts_folder() / plan_.parts_name(plan_.video), plan_.first_frame);
}

RunAnimation::RunAnimation(const RunPlan& plan)
    : plan_(plan), writer_(make_animation_writer(plan.animation, plan.loaded.scene, plan.settings.fps)) {}

void RunAnimation::add(std::span<const Mesh> families, std::span<const Pose> poses) {
    add_earlier_frames();
    writer_->add(families, poses);
    if (!parts_) return;
    write_file(parts_->next_file(), encode({{families.begin(), families.end()}, {poses.begin(), poses.end()}}));
    parts_->keep_next(1);
}

void RunAnimation::finish() {
    add_earlier_frames();
    writer_->finish();
}

void RunAnimation::add_earlier_frames() {
    if (parts_ || !plan_.simulates) return;
    parts_.emplace(plan_.parts_folder() / plan_.parts_name(plan_.animation), plan_.first_frame);
    for (const FilmParts::Part& part : parts_->parts()) {
        const AnimationFrame frame = read_frame(part.file, plan_.loaded.scene);
        writer_->add(frame.families, frame.poses);
    }
}

}  // namespace decant

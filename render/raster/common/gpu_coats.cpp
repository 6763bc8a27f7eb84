#include "render/raster/common/gpu_coats.hpp"

namespace decant {

GpuCoats::GpuCoats(const Texture& land) : land_{land.size, {}}, pictures_{&land_} {
    for (const vec3 albedo : land.texels) land_.pixels.emplace_back(sqrt(min(albedo, 1.0F)) * 255.0F + 0.5F, 255);
}

float GpuCoats::layer_of(const ColourPicture* picture) {
    if (picture == nullptr) return -1;
    if (std::ranges::count(pictures_, picture) == 0) pictures_.push_back(picture);
    return static_cast<float>(std::ranges::find(pictures_, picture) - pictures_.begin());
}

void GpuCoats::add_model(const ModelLook& look, const Bvh& bvh, int first_triangle) {
    const auto layer = [&](int picture) { return layer_of(picture < 0 ? nullptr : &look.pictures[picture]); };
    const size_t first_material = paint_.size();
    for (const OwnMaterial& own : look.materials) {
        paint_.emplace_back(own.metallic, own.roughness, own.is_clear ? 1 : 0, 0);
        paint_.emplace_back(layer(own.colour_picture), layer(own.metal_picture), static_cast<int>(own.wrap_u),
                            static_cast<int>(own.wrap_v));
    }
    // Offsets are stored in pairs of vectors, which keeps them exact in a float for twice as long.
    start_of_look_[&look] = {paint_.size() / 2, first_triangle};
    for (const Triangle& triangle : bvh.triangles()) {
        const PaintedCorner* corners = &look.corners[3 * static_cast<size_t>(triangle.index)];
        for (int k = 0; k < 3; ++k) paint_.emplace_back(corners[k].colour, corners[k].uv.x);
        paint_.emplace_back(corners[0].uv.y, corners[1].uv.y, corners[2].uv.y,
                            first_material / 2 + corners[0].material);
    }
}

void GpuCoats::add_body(const Body& body) {
    const LabelPlace label = body.label ? label_place_of(body) : LabelPlace{0, 0, vec2(1), false};
    const ModelLook* look = uneven_look_of(body);
    bodies_.emplace_back(label.y_m, label.angle, label.size_m);
    bodies_.emplace_back(layer_of(body.label ? body.label->picture.get() : nullptr), label.wraps ? 1 : 0,
                         look != nullptr ? start_of_look_.at(look) : vec2(-1));
}

std::vector<glm::vec4> GpuCoats::vectors() const {
    std::vector<glm::vec4> all = bodies_;
    all.insert(all.end(), paint_.begin(), paint_.end());
    return all;
}

gl::Handle GpuCoats::upload_pictures() const {
    constexpr size_t max_texels = size_t{64} << 20U;
    ivec2 size(1);
    for (const ColourPicture* picture : pictures_) size = max(size, picture->size);
    while (pictures_.size() * size.x * size.y > max_texels) size = (size + 1) / 2;
    std::vector<glm::u8vec4> texels;
    for (const ColourPicture* picture : pictures_)
        std::ranges::copy(picture->resized(size).pixels, std::back_inserter(texels));
    return gl::upload_layers(size, texels);
}

}  // namespace decant

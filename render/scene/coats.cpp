#include "render/scene/coats.hpp"

#include "sim/scene/geometry.hpp"

namespace decant {
namespace {

Finish with_own_look(const ModelLook& look, Finish base, const PointOnBody& at) {
    const PaintedCorner* corners = &look.corners[3 * static_cast<size_t>(at.triangle)];
    const OwnMaterial& own = look.materials[corners[0].material];
    if (own.is_clear) return base;
    const vec3 weights(1 - at.weights.x - at.weights.y, at.weights);
    const vec2 uv = glm::mat3x2(corners[0].uv, corners[1].uv, corners[2].uv) * weights;
    const auto texel = [&](int picture) {
        if (picture < 0) return vec3(1);
        return vec3(look.pictures[picture].at({wrapped_coordinate(uv.x, static_cast<float>(own.wrap_u)),
                                               wrapped_coordinate(uv.y, static_cast<float>(own.wrap_v))}));
    };
    const vec3 colour = mat3(corners[0].colour, corners[1].colour, corners[2].colour) * weights;
    const vec3 scales = texel(own.metal_picture);
    const float roughness = own.roughness * scales.g;
    const Material material = opaque_material(own.metallic * scales.b, roughness);
    return {material_id(material), colour * decoded_srgb(texel(own.colour_picture)),
            material == Material::matte ? 0 : roughness};
}

}  // namespace

LabelPlace label_place_of(const Body& body) {
    const Label& label = *body.label;
    const Box box = local_box(body.shape);
    const float angle = glm::radians(label.angle);
    const bool wraps = label.wraps && body.shape.type != ShapeType::box && body.shape.type != ShapeType::tank;
    const float aspect = static_cast<float>(label.picture->size.x) / static_cast<float>(label.picture->size.y);
    constexpr float fitting_part = 0.8F;
    const float body_width_m = std::hypot(box.size().x * std::cos(angle), box.size().z * std::sin(angle));
    const float width_m = label.width > 0 ? label.width : fitting_part * std::min(body_width_m, box.size().y * aspect);
    return {label.y ? *label.y - box.centre().y : 0, angle, {width_m, width_m / aspect}, wraps};
}

Coats::Coats(const Body& body) : look_(uneven_look_of(body)), label_(body.label ? body.label->picture.get() : nullptr) {
    if (label_ != nullptr) label_place_ = label_place_of(body);
}

Finish Coats::over(Finish base, const PointOnBody& at) const {
    if (look_ != nullptr) base = with_own_look(*look_, base, at);
    if (label_ == nullptr) return base;
    const vec2 uv = label_uv(label_place_, at.point, at.normal);
    if (uv != clamp(uv, 0.0F, 1.0F)) return base;
    const glm::vec4 texel = label_->at(uv);
    return under_label(base, texel, texel.a, at.is_seen_from_inside);
}

}  // namespace decant

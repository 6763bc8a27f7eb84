// What covers a body: a label, or the opaque parts of its model's own look.

// How one point takes light.
struct Finish {
    float material;
    vec3 colour;
    float roughness;
};

// Its height is from the middle of the body's box.
struct LabelPlace {
    float y_m;
    float angle;
    vec2 size_m;
    bool wraps;
};

SHARED vec3 decoded_srgb(vec3 stored) {
    vec3 curved = pow((stored + 0.055F) / 1.055F, vec3(2.4F));
    return mix(stored / 12.92F, curved, step(0.04045F, stored));
}

// The modes are repeat, clamp and mirror.
SHARED float wrapped_coordinate(float u, float mode) {
    if (mode == 1.0F) return clamp(u, 0.0F, 1.0F);
    return mode == 2.0F ? 1.0F - abs(2.0F * fract(0.5F * u) - 1.0F) : fract(u);
}

// It is outside the unit square where the label is not. `point` is from the middle of the body's box, and `normal`
// leaves the solid. Only faces that look outward are covered, and so not the inside of a vessel.
SHARED vec2 label_uv(LabelPlace label, vec3 point, vec3 normal) {
    const float min_cosine = 0.2F;
    vec3 facing = vec3(sin(label.angle), 0.0F, cos(label.angle));
    vec2 plan = vec2(dot(point, vec3(facing.z, 0.0F, -facing.x)), dot(point, facing));
    vec3 outward = label.wraps ? normalize(vec3(point.x, 0.0F, point.z) + normalise_epsilon) : facing;
    if (dot(normal, outward) < min_cosine || dot(point, outward) <= 0.0F) return vec2(-1.0F);
    float across_m = label.wraps ? atan(plan.x, plan.y) * length(plan) : plan.x;
    return 0.5F + vec2(across_m, label.y_m - point.y) / label.size_m;
}

// On a plain body a label is a print, which keeps the body's gloss. On any other it is paper, with a blank back.
SHARED Finish under_label(Finish base, vec3 stored, float alpha, bool is_from_behind) {
    const float paper_albedo = 0.8F;
    vec3 colour = is_from_behind ? vec3(paper_albedo) : decoded_srgb(stored);
    if (base.material == material_matte || base.material == material_glossy || base.material == material_unlit)
        return Finish(base.material, mix(base.colour, colour, alpha), base.roughness);
    if (alpha < 0.5F) return base;
    return Finish(material_matte, colour, 0.0F);
}

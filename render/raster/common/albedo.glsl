// The colours of opaque bodies. wood.hpp and land.hpp have the same.

uniform sampler2D wood;
uniform sampler2D land_colours;

// `footprint_m` is the size of a pixel there.
vec3 land_albedo(vec3 point, float footprint_m) {
    const vec3 sand = vec3(0.52, 0.43, 0.29);
    vec2 place = point.xz * LAND_MAP.xy + LAND_MAP.zw;
    vec3 root = textureLod(land_colours, clamp(place, 0.002, 0.998), log2(footprint_m * LAND_TEXELS_PER_M)).rgb;
    return place == clamp(place, 0.0, 1.0) ? root * root : sand;
}

vec3 wood_albedo(vec3 point, Body body, float footprint_m) {
    const vec2 tile_m = vec2(0.9, 0.6);
    vec3 local = (point - centre_of(body)) * axes_of(body);
    float level = log2(footprint_m * float(textureSize(wood, 0).y) / tile_m.y);
    vec3 root = textureLod(wood, vec2(local.x, local.z + local.y) / tile_m + 0.13, level).rgb;
    return root * root;
}

vec3 albedo_of(Body body, vec3 point, float footprint_m) {
    if (USES(wooden) && body.look.w == wooden) return wood_albedo(point, body, footprint_m);
    return USES(land) && body.look.w == land ? land_albedo(point, footprint_m) : body.look.rgb;
}

// The albedo of opaque bodies. `footprint_m` is the size of a pixel on the surface.

// It stores sqrt(albedo), so that 8 bits do not band in the dark. So does the land's picture.
uniform sampler2D wood_texture;

// The logarithm of zero is undefined.
float mipmap_level(float footprint_texels) { return log2(max(footprint_texels, division_epsilon)); }

vec3 land_albedo(vec3 point, float footprint_m) {
    vec2 uv = point.xz * LAND_MAP.xy + LAND_MAP.zw;
    vec3 encoded = coat_texel(uv, 0.0, footprint_m * sqrt(abs(LAND_MAP.x * LAND_MAP.y))).rgb;
    return uv == clamp(uv, 0.0, 1.0) ? encoded * encoded : sand_albedo;
}

vec3 wood_albedo(vec3 point, Body body, float footprint_m) {
    float level = mipmap_level(footprint_m * float(textureSize(wood_texture, 0).y) / wood_tile_on(body.half_size).y);
    vec3 encoded = textureLod(wood_texture, wood_uv((point - body.centre) * body.axes, body.half_size), level).rgb;
    return encoded * encoded;
}

vec3 albedo_of(Body body, vec3 point, vec3 normal, float footprint_m) {
    if (USES(material_tiles) && body.material == material_tiles)
        return tiles_albedo(body.colour, (point - body.centre) * body.axes, normal * body.axes, footprint_m);
    if (USES(material_stone) && body.material == material_stone)
        return stone_albedo(body.colour, (point - body.centre) * body.axes, body.half_size, footprint_m);
    if (USES(material_wood) && body.material == material_wood) return wood_albedo(point, body, footprint_m);
    return USES(material_land) && body.material == material_land ? land_albedo(point, footprint_m) : body.colour;
}

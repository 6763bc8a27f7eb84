// Labels, and the own looks of models. gpu_coats.cpp writes their vectors, which follow the triangles in bvh_data.

uniform sampler2DArray coat_pictures;  // the first is the land's, since a shader may have only 16 samplers

vec4 coat_vector(int index) { return texelFetch(bvh_data, FIRST_COAT + index); }
vec4 paint_vector(int pair, int k) { return coat_vector(2 * (PLANES_END + pair) + k); }

// `footprint` is the size of a pixel, as a part of the picture's.
vec4 coat_texel(vec2 uv, float layer, float footprint) {
    vec2 size = vec2(textureSize(coat_pictures, 0).xy);
    float level = log2(max(footprint * sqrt(size.x * size.y), division_epsilon));
    return layer < 0.0 ? vec4(1) : textureLod(coat_pictures, vec3(uv, layer), level);
}

Finish with_own_look(Finish base, int pair, int triangle, vec3 point, float footprint_m) {
    vec3 first = load_triangle_vector(triangle, 0);
    vec3 to_second = load_triangle_vector(triangle, 1) - first, to_third = load_triangle_vector(triangle, 2) - first;
    vec3 area = cross(to_second, to_third);
    vec2 along = vec2(dot(cross(point - first, to_third), area), dot(cross(to_second, point - first), area)) / dot(area, area);
    vec3 weights = vec3(1.0 - along.x - along.y, along);
    mat3x4 corners = mat3x4(paint_vector(pair, 0), paint_vector(pair, 1), paint_vector(pair, 2));
    vec4 vs = paint_vector(pair, 3);
    vec4 factors = paint_vector(int(vs.w), 0), pictures = paint_vector(int(vs.w), 1);
    if (factors.z > 0.0) return base;

    vec4 colour_and_u = corners * weights;
    vec2 uv = vec2(wrapped_coordinate(colour_and_u.w, pictures.z), wrapped_coordinate(dot(vs.xyz, weights), pictures.w));
    float uv_area = determinant(mat2(corners[1].w - corners[0].w, vs.y - vs.x, corners[2].w - corners[0].w, vs.z - vs.x));
    float footprint = footprint_m * sqrt(abs(uv_area) / length(area));
    vec2 metallic_and_roughness = factors.xy * coat_texel(uv, pictures.y, footprint).bg;
    vec3 colour = colour_and_u.rgb * decoded_srgb(coat_texel(uv, pictures.x, footprint).rgb);
    if (metallic_and_roughness.y >= MIN_MATTE_ROUGHNESS) return Finish(material_matte, colour, 0.0);
    return Finish(metallic_and_roughness.x > 0.5 ? material_metal : material_glossy, colour, metallic_and_roughness.y);
}

// The body that a ray has hit, with the material, the colour and the roughness of that point. `footprint_m` is the
// size of a pixel there.
Body coated_body(Ray ray, Hit hit, float footprint_m) {
    Body body = body_at(hit.body);
    if (HAS_COATS == 0 || hit.body < 0 || hit.body >= MODELS_END) return body;
    vec3 world = point_at(ray, hit.distance);
    vec3 point = (world - body.centre) * body.axes;
    vec4 place = coat_vector(2 * hit.body), parts = coat_vector(2 * hit.body + 1);
    Finish finish = Finish(body.material, body.colour, body.roughness);
    if (HAS_UNEVEN_LOOKS != 0 && parts.z >= 0.0 && hit.triangle >= 0)
        finish = with_own_look(finish, int(parts.z) + 2 * (hit.triangle - int(parts.w)), hit.triangle, point, footprint_m);
    if (HAS_LABELS != 0 && parts.x >= 0.0) {
        vec3 normal = normal_at(world, hit);
        vec2 uv = label_uv(LabelPlace(place.x, place.y, place.zw, parts.y > 0.0), point, normal * body.axes);
        vec4 texel = coat_texel(uv, parts.x, footprint_m / sqrt(place.z * place.w));
        bool is_from_behind = body.material == material_glass && dot(normal, ray.direction) > 0.0;
        if (uv == clamp(uv, 0.0, 1.0)) finish = under_label(finish, texel.rgb, texel.a, is_from_behind);
    }
    body.is_ice = body.is_ice && finish.material == material_glass;
    body.material = finish.material;
    body.colour = finish.colour;
    body.roughness = finish.roughness;
    return body;
}

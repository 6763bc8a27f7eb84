// Looks obstacles up in their virtual views, for rays that the surface has reflected or refracted (Cords 2007, sections
// 2.2 and 2.3).

// Stores sqrt(radiance / max_tile_radiance), so that 8 bits do not band in the dark.
uniform sampler2D obstacle_tiles;
uniform int view_count;

const float max_tile_radiance = 2.0;

// Near an obstacle, the surface is blended to its fitted plane, so that the parts above and below join.
void blend_to_planes(inout vec3 point, inout vec3 normal) {
    for (int k = 0; k < view_count; ++k) {
        VirtualView view = load_virtual_view(k);
        float past_waterline = distance(point, view.surface_point) - view.waterline_radius;
        float weight = view.waterline_radius > 0.0 && view.is_below
                           ? clamp(1.0 - past_waterline / (3.0 * spacing_m), 0.0, 1.0)
                           : 0.0;
        point -= view.surface_normal * (weight * dot(point - view.surface_point, view.surface_normal));
        normal = normalize(mix(normal, view.surface_normal, weight));
    }
}

// It is 1 inside the trapezium, where the dynamic map applies, and fades to 0 outside.
float dynamic_map_weight(VirtualView view, vec3 point) {
    vec3 offset = point - view.trapezium_rear;
    float along = dot(offset, view.trapezium_forward);
    float across = abs(dot(offset, cross(view.trapezium_forward, view.surface_normal)));
    float half_width = view.trapezium_half_width + view.trapezium_spread * along;
    return clamp(min(half_width - across, along) / (0.15 * view.trapezium_half_width) + 1.0, 0.0, 1.0);
}

// The obstacles on one side of the surface, as premultiplied colour. It shortens `max_t` to the nearest one.
vec4 look_up_obstacles(Ray ray, int side, inout float max_t) {
    const float max_offset = 0.498;  // from a tile's centre, so that the filter does not reach the next tile
    const float min_alpha = 1e-3;    // below one 8-bit step, so it only avoids 0 / 0
    vec2 tile_count = vec2(4, (MAX_VIEWS + 3) / 4);
    vec4 colour = vec4(0);
    float nearest = max_t;
    for (int k = 0; k < view_count; ++k) {
        VirtualView view = load_virtual_view(k);
        float t =
            dot(view.impostor_point - ray.origin, view.impostor_normal) / dot(ray.direction, view.impostor_normal);
        float t_tolerance = view.thickness / abs(dot(ray.direction, view.impostor_normal));
        vec3 offset = point_at(ray, t) - view.eye;
        vec2 uv = vec2(dot(offset, view.right), dot(offset, view.up)) *
                  (view.focal_length / dot(offset, cross(view.up, view.right)));
        bool is_hit = view.is_below == (side == below_surface) && t > -t_tolerance && t - t_tolerance < max_t &&
                      all(lessThan(abs(uv), vec2(max_offset)));
        vec4 texel = textureLod(obstacle_tiles, (vec2(k & 3, k >> 2) + uv + 0.5) / tile_count, 0.0);
        texel.rgb *= texel.rgb * max_tile_radiance / max(texel.a, min_alpha);
        texel *= is_hit ? dynamic_map_weight(view, ray.origin) : 0.0;
        if (!is_hit || texel.a == 0.0) continue;
        colour = t < nearest ? texel + colour * (1.0 - texel.a) : colour + texel * (1.0 - colour.a);
        nearest = clamp(t, 0.0, nearest);
    }
    max_t = nearest;
    return colour;
}

// How rays that have met the surface see obstacles (Cords 2007, sections 2.2 and 2.3). virtual_eyes.hpp has the terms.

uniform sampler2D obstacle_tiles;
uniform int view_count;

// Close to an obstacle the surface becomes its plane, so that the parts above and below join up.
void blend_to_planes(inout vec3 point, inout vec3 normal) {
    for (int k = 0; k < view_count; ++k) {
        VirtualView view = view_at(k);
        float past_waterline = distance(point, view.waterline.xyz) - view.waterline.w;
        float share = view.waterline.w > 0.0 && view.side.w > 0.0 ? clamp(1.0 - past_waterline / (3.0 * spacing_m), 0.0, 1.0) : 0.0;
        point -= view.side.xyz * (share * dot(point - view.waterline.xyz, view.side.xyz));
        normal = normalize(mix(normal, view.side.xyz, share));
    }
}

// 1 inside the trapezium, where the dynamic map holds, and 0 outside, where the static one does.
float dynamic_share(VirtualView view, vec3 point) {
    vec3 offset = point - view.rear.xyz;
    float along = dot(offset, view.forward.xyz);
    float across = abs(dot(offset, cross(view.forward.xyz, view.side.xyz)));
    float half_width = view.rear.w + view.forward.w * along;
    return clamp(min(half_width - across, along) / (0.15 * view.rear.w) + 1.0, 0.0, 1.0);
}

// The nearest obstacle on one side, with premultiplied colour. It shortens `reach_m` to the way there.
vec4 look_up_obstacles(Ray ray, int side, inout float reach_m) {
    vec2 tile_count = vec2(4, (MAX_VIEWS + 3) / 4);
    vec4 seen = vec4(0);
    float nearest = reach_m;
    for (int k = 0; k < view_count; ++k) {
        VirtualView view = view_at(k);
        float along = dot(view.stand_in_point.xyz - ray.origin, view.stand_in_normal.xyz) / dot(ray.direction, view.stand_in_normal.xyz);
        float slack = view.stand_in_point.w / abs(dot(ray.direction, view.stand_in_normal.xyz));
        vec3 offset = ray.origin + ray.direction * along - view.eye.xyz;
        vec2 place = vec2(dot(offset, view.right.xyz), dot(offset, view.up.xyz)) * (view.eye.w / dot(offset, cross(view.up.xyz, view.right.xyz)));
        bool is_met = (view.side.w > 0.0) == (side == below_surface) && along > -slack && along - slack < reach_m && all(lessThan(abs(place), vec2(0.498)));
        vec4 tile = textureLod(obstacle_tiles, (vec2(k & 3, k >> 2) + place + 0.5) / tile_count, 0.0);
        tile.rgb *= tile.rgb * brightest_tile / max(tile.a, 1e-3);
        tile *= is_met ? dynamic_share(view, ray.origin) : 0.0;
        if (!is_met || tile.a == 0.0) continue;
        seen = along < nearest ? tile + seen * (1.0 - tile.a) : seen + tile * (1.0 - seen.a);
        nearest = clamp(along, 0.0, nearest);
    }
    reach_m = nearest;
    return seen;
}

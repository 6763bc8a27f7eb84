#version 330 core
#extension GL_GOOGLE_include_directive : require
// The primary Hit of each pixel.
#include "render/raster/height_field/ray_march.glsl"

uniform sampler2D ground_depth;
out vec4 texel;

void main() {
    Ray ray = pixel_ray();
    Hit hit = intersect_opaque(ray);
    keep_nearest(hit, HAS_GROUND != 0, texelFetch(ground_depth, ivec2(gl_FragCoord.xy), 0).r, hit_ground, vec2(0));
    Hit solid = hit;

    vec2 interval =
        overlap(range_interval(ray.origin.y, ray.direction.y, water_range.x, water_range.y), vec2(0, hit.distance));
    if (HAS_SEA != 0) {
        // Further off, waves are smaller than the pixels, and the sea is a plane.
        interval.y = min(interval.y, interval.x + TILE);
        float to_level = (LEVEL - ray.origin.y) / ray.direction.y;
        float to_waves = march(ray, interval, true, 0.2, 7 * DETAIL - 2, DETAIL);
        keep_nearest(hit, to_waves < no_hit || eye_side * ray.direction.y < 0.0,
                     to_waves < no_hit ? to_waves : max(to_level, interval.y), hit_water, vec2(0));
    } else {
        vec2 over = footprint_interval(ray, COLUMN_BOX);
        keep_nearest(
            hit, true,
            march(ray, overlap(interval, over), true, 1.0, (HAS_CURRENT != 0 ? 8 : 2) * DETAIL, HAS_CURRENT + DETAIL),
            hit_water, vec2(0));
        // With no bank, the water's side is drawn as if it were behind glass.
        bool is_side = over.x > 0.0 && over.x < over.y && over.x <= hit.distance && water_range.x < water_range.y &&
                       height_above(ray, over.x, true) < 0.0;
        if (is_side && point_at(ray, over.x).y > FLOOR) hit = Hit(over.x, hit_water_side, vec2(0), 0);
    }
    if (hit.body == hit_water && solid.body >= 0 && is_in_hull(point_at(ray, hit.distance))) hit = solid;
    texel = vec4(hit.distance, hit.body, hit.uv);
}

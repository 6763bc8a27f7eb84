#version 330 core
#extension GL_GOOGLE_include_directive : require
// The first thing along each pixel's ray, as a Hit. Its distance is the picture's depth.
#include "render/raster/height_field/ray_march.glsl"

uniform sampler2D ground_sight;
out vec4 seen;

void main() {
    Ray ray = pixel_ray();
    Hit hit = meet_opaque(ray);
    offer(hit, HAS_GROUND != 0, texelFetch(ground_sight, ivec2(gl_FragCoord.xy), 0).r, the_ground, vec2(0));

    vec2 span = overlap(span_between(ray.origin.y, ray.direction.y, water_range.x, water_range.y), vec2(0, hit.distance));
    if (HAS_SEA != 0) {
        // Further off, waves are smaller than the pixels, and the sea is a plane.
        span.y = min(span.y, span.x + TILE);
        float to_level = (LEVEL - ray.origin.y) / ray.direction.y;
        float to_waves = march(ray, span, true, 0.2, 7 * DETAIL - 2, DETAIL);
        offer(hit, to_waves < never || eye_side * ray.direction.y < 0.0, to_waves < never ? to_waves : max(to_level, span.y), the_water, vec2(0));
    } else {
        vec2 over = span_over(ray, COLUMN_BOX);
        offer(hit, true, march(ray, overlap(span, over), true, 1.0, (HAS_CURRENT != 0 ? 8 : 2) * DETAIL, HAS_CURRENT + DETAIL), the_water, vec2(0));
        // With no bank, the water stands as if behind glass.
        bool is_side = over.x > 0.0 && over.x < over.y && over.x <= hit.distance && water_range.x < water_range.y && gap_at(ray, over.x, true) < 0.0;
        if (is_side && along(ray, over.x).y > FLOOR) hit = Hit(over.x, the_waters_side, vec2(0));
    }
    seen = vec4(hit.distance, hit.body, hit.facing);
}

#version 330 core
#extension GL_GOOGLE_include_directive : require
// The water from above: one reflected and one refracted ray (Baboud and Décoret, section 3.1).
#include "render/raster/height_field/lighting.glsl"
#include "render/raster/height_field/water_surface.glsl"

uniform float sea_deviation;
out vec4 colour;

// The sun in the slopes that the pixel does not resolve, which are Gaussian.
vec3 glitter(Skin skin, vec3 direction, vec3 normal) {
    vec3 halfway = normalize(toward_light - direction);
    vec2 miss = halfway.xz / max(halfway.y, 0.01) + skin.slope;
    float upright = max(halfway.y * halfway.y, 0.01);
    float density = exp(-dot(miss, miss) / skin.variance) / (skin.variance * upright * upright);
    return key_light * min(fresnel(dot(halfway, toward_light), 1.0 / liquid_index) * density / (4.0 * max(-dot(normal, direction), 0.1)), 3.0);
}

void main() {
    Ray ray = pixel_ray();
    Hit first = first_hit();
    vec3 point = along(ray, first.distance);
    Skin skin = skin_at(point.xz, footprint_at(first.distance, ray.direction.y));
    vec3 normal = skin_normal(skin, ray.direction);
    float surface_height = point.y;
    if (HAS_SEA == 0 && first.body == the_waters_side) {
        vec2 outward = (point.xz - COLUMN_BOX.xy) / (COLUMN_BOX.zw - COLUMN_BOX.xy) - 0.5;
        normal = abs(outward.x) > abs(outward.y) ? vec3(sign(outward.x), 0, 0) : vec3(0, 0, sign(outward.y));
        surface_height = max(LEVEL, point.y);
        skin = Skin(vec2(9), 1e-3, 0.0);
    }

    Ray mirrored = Ray(point, reflect(ray.direction, normal));
    if (normal.y > 0.0) mirrored.direction.y = abs(mirrored.direction.y);  // the next wave would send it up
    Hit above = meet_solids(mirrored, never, 5 * DETAIL, DETAIL - 1);
    vec3 reflected = above.body == nothing ? sky(mirrored.direction) : solid_light(mirrored, above, first.distance + above.distance, false, 0.0, DETAIL > 1);

    Ray bent = Ray(point, refract(ray.direction, normal, 1.0 / liquid_index));
    float length_m;
    vec3 refracted = submerged_light(bent, meet_solids(bent, sight_limit_m(), 2 * DETAIL, DETAIL), first.distance, surface_height, length_m);
    refracted = through_water(refracted, surface_height - point.y, -bent.direction.y, length_m, 1.0) / (liquid_index * liquid_index);
    if (HAS_SEA != 0 && SCATTERS != 0) {
        // The sun shines through a crest's near side, and has lost only its red on the way.
        float crest = smoothstep(-0.5, 3.0, (point.y - LEVEL) / (sea_deviation + 1e-6)) * max(dot(skin.slope, ray.direction.xz) + 0.1, 0.0);
        refracted += key_light * exp(-extinction_per_m() * 6.0) * cloud_albedo.g * (6.0 * crest * vec3(1, 1, 0.6));
    }

    vec3 light = mix(refracted, reflected, fresnel(-dot(normal, ray.direction), 1.0 / liquid_index));
    if (above.body == nothing) light += glitter(skin, ray.direction, normal);
    if (HAS_FOAM != 0) light = mix(light, foam_light(normal), skin.foam);
    if (HAS_SEA != 0) light = mix(sky(vec3(ray.direction.x, 0.01, ray.direction.z)), light, exp(-first.distance / (60.0 * TILE)));
    colour = vec4(to_srgb(light), 1);
}

// The key light's view.

uniform mat3 light_axes;
uniform vec3 light_origin;
uniform float light_focal;
uniform vec2 light_depth_range;

// Texture coordinates, and a depth from 0 to 1 across the scene.
vec3 project_to_light(vec3 world) {
    vec3 local = (world - light_origin) * light_axes;
    return vec3(0.5 - local.xy * (light_focal / local.z),
                (-local.z - light_depth_range.x) / (light_depth_range.y - light_depth_range.x));
}
